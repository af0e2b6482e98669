import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import type { Result } from "neverthrow";
import snappy from "snappyjs";
import type { RemoteSettings } from "@/lib/engine/contracts/settings/remote-history";
import type { Labels } from "@/lib/engine/readings/metric";
import { cellReader } from "../cells";
import { post, type StoreFailure } from "./client";
import { byName, seriesOf } from "./series";

/** Polls of one node that follow one another and have the same series. */
export interface Run {
  owner: Labels;
  keys: string[];
  polls: { at: Date; cells: Uint8Array }[];
}

const HEADERS = {
  "content-type": "application/x-protobuf",
  "content-encoding": "snappy",
  "x-prometheus-remote-write-version": "0.1.0",
};

/** Sends one request of Prometheus Remote Write 1.0. */
export function remoteWrite(settings: RemoteSettings, runs: Run[]): Promise<Result<unknown, StoreFailure>> {
  return post(settings, { url: settings.write, headers: HEADERS, body: encodeRuns(runs), timeoutMs: 30_000 });
}

/** The field numbers are those of `WriteRequest`, `TimeSeries`, `Label` and `Sample` in Prometheus's prompb. */
function encodeRuns(runs: Run[]): Uint8Array {
  const writer = new BinaryWriter();
  const message = (field: number): BinaryWriter => writer.tag(field, WireType.LengthDelimited).fork();
  for (const { owner, keys, polls } of runs) {
    const samples = polls.map(({ at, cells }) => ({ at: at.getTime(), cell: cellReader(cells) }));
    for (const [position, key] of keys.entries()) {
      const { name, labels } = seriesOf(key);
      message(1);
      for (const [label, value] of Object.entries({ __name__: name, ...labels, ...owner }).sort(byName)) {
        message(1).tag(1, WireType.LengthDelimited).string(label).tag(2, WireType.LengthDelimited).string(value).join();
      }
      for (const { at, cell } of samples) {
        message(2).tag(1, WireType.Bit64).double(cell(position)).tag(2, WireType.Varint).int64(at).join();
      }
      writer.join();
    }
  }
  return snappy.compress(writer.finish());
}
