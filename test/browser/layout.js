// Finds what is wrong with a tab's layout, from what the editor has drawn. It runs in the page.
function layoutFaults() {
  const chart = document.querySelector('#red-ui-workspace-chart');
  const { left, top } = chart.getBoundingClientRect();
  const canvas = { left, top, right: left + chart.clientWidth, bottom: top + chart.clientHeight };
  const boxes = (selector, part, kind) =>
    [...chart.querySelectorAll(selector)].flatMap((group) => {
      const box = group.querySelector(part)?.getBoundingClientRect();
      const text = kind === 'status' ? ` "${group.querySelector('.red-ui-flow-node-status-label')?.textContent}"` : '';
      return box?.width ? [{ box, id: group.id, name: `${kind} ${group.id}${text}` }] : [];
    });
  const nodes = boxes('.red-ui-flow-node-group', '.red-ui-flow-node', 'node');
  const statuses = boxes('.red-ui-flow-node-group', '.red-ui-flow-node-status-group', 'status');
  const buttons = boxes('.red-ui-flow-node-group', '.red-ui-flow-node-button', 'button');
  const groups = boxes('.red-ui-flow-group', '.red-ui-flow-group-body', 'group');
  const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
  const faults = nodes.length === 0 ? ['nothing is drawn'] : [];

  const solid = [...nodes, ...statuses, ...buttons];
  for (const { box, name } of [...solid, ...groups]) {
    const over = Math.max(left - box.left, top - box.top, box.right - canvas.right, box.bottom - canvas.bottom);
    if (over > 0) faults.push(`${name} is ${Math.ceil(over)} px off the canvas`);
  }
  for (const list of [solid, groups]) {
    list.forEach((one, at) => {
      for (const other of list.slice(at + 1))
        if (one.id !== other.id && meet(one.box, other.box)) faults.push(`${one.name} meets ${other.name}`);
    });
  }
  for (const wire of chart.querySelectorAll('.red-ui-flow-link .red-ui-flow-link-line')) {
    const [matrix, length] = [wire.getScreenCTM(), wire.getTotalLength()];
    const points = Array.from({ length: length / 5 }, (_, at) => wire.getPointAtLength(5 * at).matrixTransform(matrix));
    const { source, target } = wire.parentNode.__data__;
    const name = `the wire from ${source.id} to ${target.id}`;
    if (points.some(({ x }) => x < canvas.left || x > canvas.right)) faults.push(`${name} leaves the canvas`);
    // A wire may touch the edge at which it begins or ends.
    for (const { box, id } of nodes)
      if (points.some(({ x, y }) => x > box.left + 6 && x < box.right - 6 && y > box.top && y < box.bottom))
        faults.push(`${name} runs through ${id}`);
  }
  return faults;
}

module.exports = { layoutFaults };
