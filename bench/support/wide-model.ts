import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { requireToolchain } from "../../cli/build/toolchain";
import { Failure } from "../../cli/system/failure";
import { lastLines } from "../../cli/system/files";
import type { JavaSite } from "./bench-jvm";

const PACKAGE = "com.example.trade.model";
const SCHEMA = "https://jakarta.ee/xml/ns/persistence";
const SUBJECTS = `Account Booking Campaign Carrier Claim Contract Customer Delivery Employee Invoice Offer Order Parcel
  Payment Policy Product Refund Store Supplier Ticket`.split(/\s+/);
const ASPECTS = "Address Approval Category Detail Event Line Note Rule Status Type".split(" ");

/** Generates and compiles the unit `wide` with so many entities, and answers the class path that runs it. */
export async function compileWideModel(entities: number, site: JavaSite): Promise<string> {
  const directory = join(site.directory, "model");
  const classPath = [directory, site.classPath].join(delimiter);
  const log = join(site.directory, "javac.log");
  const compiled = await site.supervisor.run({
    name: "javac",
    command: join(dirname(requireToolchain().java), "javac"),
    args: ["-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp", classPath, "-d", ".", ...writeModel(directory, entities)],
    cwd: directory,
    log,
  });
  if (!compiled) throw new Failure(`The generated entities did not compile:\n\n${lastLines(log, 40)}`);
  return classPath;
}

export function entityNames(entities: number): string[] {
  return Array.from({ length: entities }, (_, index) => nameOf(index));
}

/** Answers the sources' relative paths. */
function writeModel(directory: string, entities: number): string[] {
  const names = entityNames(entities);
  for (const folder of ["src", "META-INF"]) mkdirSync(join(directory, folder), { recursive: true });
  writeFileSync(join(directory, "META-INF", "persistence.xml"), persistenceXml(names));
  return names.map((name, index) => {
    const file = join("src", `${name}.java`);
    writeFileSync(join(directory, file), sourceOf(name, index));
    return file;
  });
}

/** As long as real names are, since their length is part of what a poll costs. */
function nameOf(index: number): string {
  const subject = SUBJECTS[index % SUBJECTS.length];
  const aspect = ASPECTS[Math.floor(index / SUBJECTS.length) % ASPECTS.length];
  return `${subject}${aspect}${Math.floor(index / (SUBJECTS.length * ASPECTS.length)) || ""}`;
}

/** Every fourth cache is too small for its rows, so that misses never die out. */
function sourceOf(name: string, index: number): string {
  const undersized = "@Cache(type = CacheType.CACHE, size = 20)";
  return `package ${PACKAGE};
import org.eclipse.persistence.annotations.*;
@jakarta.persistence.Entity ${index % 4 === 3 ? undersized : ""}
public class ${name} extends dev.beandeck.bench.wide.WideRow {}
`;
}

function persistenceXml(names: string[]): string {
  const properties = {
    "jakarta.persistence.jdbc.url": "jdbc:h2:mem:wide;DB_CLOSE_DELAY=-1",
    "jakarta.persistence.schema-generation.database.action": "create",
    "eclipselink.weaving": "false",
  };
  const settings = Object.entries(properties).map(([name, value]) => `<property name="${name}" value="${value}"/>`);
  return `<persistence xmlns="${SCHEMA}" version="3.2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="${SCHEMA} ${SCHEMA}/persistence_3_2.xsd">
<persistence-unit name="wide">
${names.map((name) => `<class>${PACKAGE}.${name}</class>`).join("\n")}
<exclude-unlisted-classes/>
<properties>${settings.join("")}</properties>
</persistence-unit>
</persistence>
`;
}
