import { parseObjectName } from "@/lib/base/jolokia/object-name";
import { groupBy } from "@/lib/base/values/collections";
import { orderedKeys } from "@/lib/features/mbeans/name";

export interface Branch {
  /** An MBean's name, or for a folder, the labels that lead to it. */
  id: string;
  label: string;
  /** Undefined for an MBean. */
  children?: Branch[];
  beans: number;
}

export interface TreeRow extends Branch {
  level: number;
  parent: string | undefined;
  position: number;
  siblings: number;
  open: boolean;
}

interface Entry {
  mbean: string;
  labels: string[];
}

const collator = new Intl.Collator("en", { numeric: true });

function labelsOf(mbean: string): string[] {
  const name = parseObjectName(mbean);
  return name ? [name.domain, ...orderedKeys(name).map(([, value]) => value)] : [mbean];
}

function folderId(labels: string[]): string {
  return JSON.stringify(labels);
}

/** The folders that have to be open for an MBean to show. */
export function foldersOf(mbean: string): string[] {
  const labels = labelsOf(mbean);
  return labels.slice(1).map((_, depth) => folderId(labels.slice(0, depth + 1)));
}

/** A level for the domain, and one for the value of each key. */
export function buildTree(names: readonly string[]): Branch[] {
  return branches(
    names.map((mbean) => ({ mbean, labels: labelsOf(mbean) })),
    0,
  );
}

function branches(entries: Entry[], depth: number): Branch[] {
  const isLeaf = ({ labels }: Entry): boolean => labels.length === depth + 1;
  const labelOf = ({ labels }: Entry): string => labels[depth] ?? "";
  const leaves = entries.filter(isLeaf).map((entry) => ({ id: entry.mbean, label: labelOf(entry), beans: 1 }));
  const folders = groupBy(
    entries.filter((entry) => !isLeaf(entry)),
    labelOf,
  ).map((group) => ({
    id: folderId(group[0].labels.slice(0, depth + 1)),
    label: labelOf(group[0]),
    children: branches(group, depth + 1),
    beans: group.length,
  }));
  return [...leaves, ...folders].sort((one, other) => collator.compare(one.label, other.label));
}

/** Keeps the MBeans whose names have every word of the search. */
export function prune(tree: Branch[], search: string): Branch[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const keep = (branch: Branch): Branch[] => {
    if (!branch.children) return words.every((word) => branch.id.toLowerCase().includes(word)) ? [branch] : [];
    const children = branch.children.flatMap(keep);
    const beans = children.reduce((total, child) => total + child.beans, 0);
    return beans > 0 ? [{ ...branch, children, beans }] : [];
  };
  return words.length === 0 ? tree : tree.flatMap(keep);
}

export function visibleRows(tree: Branch[], isOpen: (id: string) => boolean, level = 1, parent?: string): TreeRow[] {
  return tree.flatMap((branch, index) => {
    const open = branch.children !== undefined && isOpen(branch.id);
    const row = { ...branch, level, parent, position: index + 1, siblings: tree.length, open };
    return open ? [row, ...visibleRows(branch.children ?? [], isOpen, level + 1, branch.id)] : [row];
  });
}
