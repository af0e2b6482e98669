import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";

export function findExecutable(name: string, searchPath: string = process.env.PATH ?? ""): string | undefined {
  const directories = searchPath.split(delimiter).filter(Boolean);
  return directories.map((directory) => resolve(directory, name)).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
