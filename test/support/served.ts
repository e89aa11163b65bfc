/** A flow in which a POST to /ID goes through the node with that id, and answers with its payload. */
export function served(nodes) {
  const targets = nodes.filter(
    ({ z, type }) =>
      z && !/^(tab|subflow)$/.test(type) && nodes.some((one) => one.id === z && one.type === 'tab'),
  );
  const tabs = [...new Set(targets.map(({ z }) => z))];
  return [
    ...nodes.map((node) =>
      targets.includes(node) ? { ...node, wires: [[`reply-${node.z}`]] } : node,
    ),
    ...targets.flatMap(({ id, z }) => [
      {
        id: `in-${id}`,
        type: 'http in',
        z,
        url: `/${id}`,
        method: 'post',
        wires: [[`unwrap-${id}`]],
      },
      {
        id: `unwrap-${id}`,
        type: 'function',
        z,
        func: 'return Object.assign(msg, { payload: undefined }, msg.payload);',
        wires: [[id]],
      },
    ]),
    ...tabs.map((z) => ({ id: `reply-${z}`, type: 'http response', z, wires: [] })),
  ].map((node) => (node.z ? { x: 100, y: 100, ...node } : node));
}
