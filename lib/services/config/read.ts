import { readFileSync } from "node:fs";
import { err, ok, Result } from "neverthrow";
import { type Document, isCollection, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { decodeText } from "@/lib/base/values/decode";
import type { AnyAction } from "@/lib/engine/contracts/action";
import { findPasteMark } from "./paste-marks";
import { type Config, configSchema } from "./schema";

type Environment = Record<string, string | undefined>;

interface ConfigError {
  line: number;
  message: string;
}

const readBytes = Result.fromThrowable(
  (file: string) => readFileSync(file),
  (error) => `cannot be read (${(error as NodeJS.ErrnoException).code})`,
);

/** The error has a line for each mistake, as `file:line: place: cause`. */
export function readConfig(file: string, actions: readonly AnyAction[], env: Environment): Result<Config, string> {
  return readBytes(file)
    .mapErr((cause) => `${file}: ${cause}`)
    .andThen((bytes) =>
      parseConfig(bytes, actions, env).mapErr((errors) =>
        errors.map(({ line, message }) => `${file}:${line}: ${message}`).join("\n"),
      ),
    );
}

export function parseConfig(
  bytes: Uint8Array,
  actions: readonly AnyAction[],
  env: Environment,
): Result<Config, ConfigError[]> {
  const text = decodeText(bytes);
  if (text.isErr()) return err([{ ...text.error, message: "is neither UTF-8 nor UTF-16. Save the file as UTF-8" }]);

  const source = text.value.replace(/\r\n?/g, "\n");
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line || 1;
  // Every value stays text until its field reads it: YAML would take 5.000 for five, and a password of 007 for seven.
  // The pretty errors quote the line, which may hold a secret.
  const document = parseDocument(source, {
    schema: "failsafe",
    customTags: ["null"],
    merge: true,
    prettyErrors: false,
    lineCounter,
  });
  const faults = [...document.errors, ...document.warnings].map(({ pos, code, message }) => ({
    at: pos[0],
    message: code === "MULTIPLE_DOCS" ? "starts a second document, and only one is read" : message,
  }));
  const [fault] = faults;
  const errors = fault ? [findPasteMark(source) ?? fault] : resolveValues(document, env);
  if (errors.length > 0) return err(errors.map(({ at, message }) => ({ line: lineAt(at), message })));

  return toPlain(document).andThen((plain) => {
    // As a failed copy leaves it. Applying that would remove every node that the file declared.
    if (plain === null) return err([{ line: 1, message: "is empty. To declare nothing, write {}" }]);
    const parsed = configSchema(actions).safeParse(plain, { error: wording });
    if (parsed.success) return ok(parsed.data);
    const found = parsed.error.issues
      .flatMap((issue) =>
        issue.code === "unrecognized_keys"
          ? issue.keys.map((key) => ({ path: [...issue.path, key], message: "is not a known setting" }))
          : issue,
      )
      .map(({ path, message }) => ({
        line: lineAt(offsetOf(document, path)),
        message: `${placeOf(path)}: ${message}`,
      }));
    return err(found.sort((one, other) => one.line - other.line));
  });
}

const toPlain = Result.fromThrowable(
  (document: Document): unknown => document.toJS(),
  (error): ConfigError[] => [{ line: 1, message: (error as Error).message }],
);

const SHAPES: Partial<Record<string, string>> = {
  array: "must be a list, with a dash before each entry",
  object: "must be a set of `name: value` lines",
  record: "must be a set of `name: value` lines",
  string: "must be a single value",
};

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return "is required";
  return issue.code === "invalid_type" ? SHAPES[issue.expected] : undefined;
}

const VARIABLE = /\$(\$)(?=\{)|\$\{(?:([A-Za-z_]\w*)(?::-([^}]*))?\})?/g;

/** Puts in the environment's variables, after parsing, so that a value cannot change the file's structure. */
function resolveValues(document: Document, env: Environment): { at: number | undefined; message: string }[] {
  const errors: { at: number | undefined; message: string }[] = [];
  visit(document, {
    // A heading whose entries are all commented out.
    Pair: (_, { value }) => (isScalar(value) && value.source === "" && value.value === null ? visit.REMOVE : undefined),
    Scalar(_, node) {
      const refuse = (message: string): string => {
        errors.push({ at: node.range?.[0], message });
        return "";
      };
      if (typeof node.value !== "string") return;
      if (node.type === "PLAIN" && /^[“”„‘’«].*[“”‘’»]$|^\u00A0|\u00A0$/s.test(node.value))
        refuse("has typographic quotes or a no-break space, which YAML takes as part of the text. Type plain ones");
      node.value = node.value.replace(VARIABLE, (_match, escaped?: string, name?: string, fallback?: string) => {
        if (escaped) return escaped;
        if (!name) return refuse("has a variable without a name or a closing brace. For the text itself, double the $");
        return env[name] || (fallback ?? refuse(`the variable ${name} is not set`));
      });
    },
  });
  return errors;
}

/** Where the deepest part of the path that the file has begins. */
function offsetOf(document: Document, path: PropertyKey[]): number | undefined {
  let node: unknown = document.contents;
  let offset = isNode(node) ? node.range?.[0] : undefined;
  for (const step of path) {
    if (!isCollection(node)) break;
    const key = isMap(node) ? node.items.find((pair) => isScalar(pair.key) && pair.key.value === step)?.key : undefined;
    node = node.get(step, true);
    offset = [key, node].find(isNode)?.range?.[0] ?? offset;
  }
  return offset;
}

function placeOf(path: PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return steps.join("").slice(1) || "the file";
}
