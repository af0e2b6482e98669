import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { inProject, projectRoot } from "../cli/project";

const MANUAL = readdirSync(inProject("docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => inProject("docs", name));

const prose = (page) => readFileSync(page, "utf8").replace(/^ *```[\s\S]*?^ *```/gm, "");

/** As GitHub makes them from the headings. */
function anchorsOf(page) {
  const headings = [...prose(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

function linksOf(page) {
  return [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
    from: relative(projectRoot, page),
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

test("every link in the manual leads to a file and a heading that exist", () => {
  const links = [inProject("README.md"), inProject("CONTRIBUTING.md"), ...MANUAL].flatMap(linksOf);
  expect(links.length).toBeGreaterThan(100);
  expect(
    links.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor))),
  ).toEqual([]);
});

test("the README links to every page of the manual", () => {
  const linked = linksOf(inProject("README.md")).map(({ file }) => file);
  expect(MANUAL.filter((page) => !linked.includes(page))).toEqual([]);
});
