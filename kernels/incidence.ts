/** For each node, the positions at which it occurs in a list: `positions[first[node]]` up to `first[node + 1]`. */
export interface Incidence {
  first: Uint32Array;
  positions: Uint32Array;
}

/** A counting sort, so each node's positions ascend. */
export function incidence(nodes: Uint32Array, nodeCount: number): Incidence {
  const first = new Uint32Array(nodeCount + 1);
  for (let k = 0; k < nodes.length; k++) first[nodes[k] + 1]++;
  for (let node = 0; node < nodeCount; node++) first[node + 1] += first[node];
  const next = first.slice();
  const positions = new Uint32Array(nodes.length);
  for (let k = 0; k < nodes.length; k++) positions[next[nodes[k]]++] = k;
  return { first, positions };
}
