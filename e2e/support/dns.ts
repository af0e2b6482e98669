import { createSocket } from "node:dgram";
import { once } from "node:events";

type Records = { a?: string[]; aaaa?: string[]; srv?: [target: string, port: number][] };

const SERVFAIL = 2;
const NXDOMAIN = 3;

/** A DNS server on loopback, whose zone the test edits. IPv6 addresses are given as 32 hex digits. */
export async function startDns(ownPort = 0) {
  const socket = createSocket("udp4");
  await once(socket.bind(ownPort, "127.0.0.1"), "listening");
  const dns = {
    server: `127.0.0.1:${socket.address().port}`,
    zone: {} as Record<string, Records>,
    failing: false,
    questions: 0,
    stop: () => void socket.close(),
  };

  socket.on("message", (query, { address, port }) => {
    dns.questions++;
    const labels = [];
    let at = 12;
    for (; query[at] > 0; at += query[at] + 1) labels.push(query.toString("ascii", at + 1, at + 1 + query[at]));
    const type = query.readUInt16BE(at + 1);
    const records = dns.zone[labels.join(".").toLowerCase()];
    const answers = (dns.failing || !records ? [] : dataOf(records, type)).map((data) =>
      // A pointer to the question's name, the type, the class IN, a lifetime of 0, and the data.
      Buffer.concat([words(0xc00c, type, 1, 0, 0, data.length), data]),
    );
    const code = dns.failing ? SERVFAIL : records ? 0 : NXDOMAIN;
    const header = words(query.readUInt16BE(0), 0x8580 | code, 1, answers.length, 0, 0);
    socket.send(Buffer.concat([header, query.subarray(12, at + 5), ...answers]), port, address);
  });
  return dns;
}

function dataOf({ a = [], aaaa = [], srv = [] }: Records, type: number): Buffer[] {
  if (type === 1) return a.map((address) => Buffer.from(address.split(".").map(Number)));
  if (type === 28) return aaaa.map((address) => Buffer.from(address, "hex"));
  return type === 33 ? srv.map(([target, port]) => Buffer.concat([words(0, 0, port), encodedName(target)])) : [];
}

function words(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));
}

function encodedName(name: string): Buffer {
  return Buffer.concat([...name.split("."), ""].map((label) => Buffer.from([label.length, ...Buffer.from(label)])));
}
