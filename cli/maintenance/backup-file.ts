import { createHash } from "node:crypto";
import { createReadStream, createWriteStream, existsSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { z } from "zod";
import { codeOf, Failure, messageOf } from "../system/failure";

// A backup is gzipped JSON lines: a header, batches of rows, and the SHA-256 of all the lines before.

export const FORMAT = { format: "beandeck-backup", version: 1 } as const;

const Header = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal(FORMAT.version),
  release: z.string(),
  takenAt: z.string(),
  migrations: z.array(z.object({ name: z.string(), checksum: z.string() })).min(1),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
  /** Identifies the key that the stored secrets are encrypted with. Absent when that was not known. */
  keyId: z.string().optional(),
  key: z.string().optional(),
});
export type Header = z.infer<typeof Header>;

/** Values are in PostgreSQL's own text form, which loses nothing of any type. */
const Batch = z.object({
  table: z.string(),
  columns: z.array(z.string()),
  rows: z.array(z.array(z.string().nullable())),
});
export type Batch = z.infer<typeof Batch>;

const Trailer = z.object({ sha256: z.string() });
const OPENING = `{"format":"${FORMAT.format}"`;
const NEWLINE = 0x0a;

/** The file appears whole or not at all, and for its owner alone. */
export async function writeBackup(file: string, header: Header, batches: AsyncIterable<Batch>): Promise<void> {
  if (existsSync(file)) throw new Failure(`${file} exists already. Choose another name, or remove it.`);
  if (!existsSync(dirname(file))) throw new Failure(`The folder ${dirname(file)} does not exist.`);
  async function* lines(): AsyncGenerator<string> {
    const hash = createHash("sha256");
    const line = (record: object): string => {
      const text = JSON.stringify(record);
      hash.update(text);
      return `${text}\n`;
    };
    yield line(header);
    for await (const batch of batches) yield line(batch);
    yield `${JSON.stringify({ sha256: hash.digest("hex") })}\n`;
  }

  const draft = `${file}.${process.pid}.partial`;
  // For Ctrl-C, which exits without unwinding this function.
  const discard = (): void => rmSync(draft, { force: true });
  process.once("exit", discard);
  try {
    await pipeline(lines(), createGzip(), createWriteStream(draft, { flags: "wx", mode: 0o600, flush: true }));
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) discard();
    throw new Failure(`The backup was not written to ${file}: ${messageOf(error)}`);
  } finally {
    process.off("exit", discard);
  }
}

/** Hands over each batch as it is read. Only when this resolves is it known that they were sound. */
export async function readBackup(file: string, take: (batch: Batch) => unknown = () => {}): Promise<Header> {
  const hash = createHash("sha256");
  let header: Header | undefined;
  let complete = false;
  for await (const line of linesOf(file)) {
    if (complete) throw damaged(file, "it has extra data after its end");
    const record = parseLine(file, line);
    const trailer = Trailer.safeParse(record).data;
    if (!header) {
      header = parseHeader(file, record);
    } else if (trailer) {
      if (trailer.sha256 !== hash.copy().digest("hex")) throw damaged(file, "its checksum does not match");
      complete = true;
    } else {
      await take(Batch.safeParse(record).data ?? unreadable(file));
    }
    hash.update(line);
  }
  if (!header || !complete) throw damaged(file, "it is cut short");
  return header;
}

function parseHeader(file: string, record: unknown): Header {
  const version = z.object({ version: z.int() }).safeParse(record).data?.version ?? 0;
  if (version > FORMAT.version) {
    throw new Failure(`${file} is from a newer release of Beandeck, in format ${version}. Upgrade to restore it.`);
  }
  return Header.safeParse(record).data ?? unreadable(file);
}

function parseLine(file: string, line: Buffer): unknown {
  try {
    return JSON.parse(line.toString());
  } catch {
    return unreadable(file);
  }
}

/** Split by hand: `readline` also breaks at separators that JSON leaves unescaped. */
async function* linesOf(file: string): AsyncGenerator<Buffer> {
  let pending: Buffer[] = [];
  for await (let chunk of contentOf(file)) {
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE)) {
      yield Buffer.concat([...pending, chunk.subarray(0, end)]);
      pending = [];
      chunk = chunk.subarray(end + 1);
    }
    pending.push(chunk);
  }
  const rest = Buffer.concat(pending);
  if (rest.length > 0) yield rest;
}

async function* contentOf(file: string): AsyncGenerator<Buffer> {
  const foreign = new Failure(`${file} is not a backup as \`beandeck backup\` wrote it, still compressed.`);
  const content = createGunzip();
  // A failure on either side also ends `content`, which is where it is reported.
  pipeline(createReadStream(file), content).catch(() => {});
  let opening = "";
  try {
    for await (const chunk of content) {
      opening += chunk.toString("latin1", 0, OPENING.length - opening.length);
      if (!OPENING.startsWith(opening)) throw foreign;
      yield chunk;
    }
  } catch (error) {
    if (error === foreign || messageOf(error) === "incorrect header check") throw foreign;
    if (codeOf(error) === "Z_BUF_ERROR") throw damaged(file, "it is cut short");
    if (codeOf(error) === "Z_DATA_ERROR") throw damaged(file, `it does not decompress (${messageOf(error)})`);
    throw new Failure(`Cannot read ${file}: ${messageOf(error)}`);
  }
}

function unreadable(file: string): never {
  throw damaged(file, "one of its lines cannot be read");
}

function damaged(file: string, why: string): Failure {
  return new Failure(`${file} is damaged: ${why}.`);
}
