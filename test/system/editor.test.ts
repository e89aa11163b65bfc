import assert from 'node:assert/strict';
import { readExample } from '../../scripts/demo-flows';
import { openEditor, openForm, pressDone, screenshot } from '../support/browser';
import { assertClose } from '../support/close';
import { cleanUp, startNodeRed, until } from '../support/node-red';
import { EXAMPLES, NODE_TYPES } from '../support/project';
import { served } from '../support/served';

const TAB = { id: 'tab', type: 'tab', label: 'Flow' };
const exported = (page) => page.evaluate('JSON.stringify(RED.nodes.createCompleteNodeSet())');

describe('the editor', () => {
  afterEach(cleanUp);

  it('gives sensible results from four nodes dragged in with every default untouched', async () => {
    const { page, problems } = await openEditor((await startNodeRed([TAB])).url);
    for (const [i, type] of ['ka-source', 'ka-lms', 'ka-metrics', 'debug'].entries()) {
      await page.locator(`.red-ui-palette-node[data-palette-type="${type}"]`).hover();
      await page.mouse.down();
      await page.mouse.move(330 + 210 * i, 300, { steps: 12 });
      await page.mouse.up();
    }
    const nodes = page.locator('.red-ui-flow-node-group');
    for (let i = 0; i < 3; i++) {
      await nodes
        .nth(i)
        .locator('.red-ui-flow-port-output .red-ui-flow-port')
        .first()
        .hover({ force: true });
      await page.mouse.down();
      const { x, y } = await nodes
        .nth(i + 1)
        .locator('.red-ui-flow-port-input .red-ui-flow-port')
        .first()
        .boundingBox();
      await page.mouse.move(x + 5, y + 5, { steps: 12 });
      await page.mouse.up();
    }
    await page.evaluate(
      'window.seen = []; RED.comms.subscribe("debug", (_, { msg }) => seen.push(JSON.parse(msg))); RED.sidebar.show("debug")',
    );
    await page.locator('#red-ui-header-button-deploy').click();
    const [early, late] = await until(async () => {
      const seen = await page.evaluate('seen.filter(({ count }) => count === 10 || count === 40)');
      return seen.length === 2 && seen;
    });
    await screenshot(page, 'editor-first-flow');
    // The fit is over the whole stream, so it still holds the untrained filter's first errors.
    assert.ok(
      late.coefficientError < 0.05 && late.fit > Math.max(0, early.fit),
      JSON.stringify([early, late]),
    );
    assert.deepEqual(problems, []);
  });

  it('changes nothing when a form is opened and Done is pressed, and has help for each', async () => {
    const bare = NODE_TYPES.map((type, i) => ({
      id: type,
      type,
      ...(type !== 'ka-prior' && { z: 'tab', x: 200, y: 50 + 50 * i, wires: [[]] }),
    }));
    const flows = [TAB, ...bare, ...readExample('01 A first filter')];
    const { page, problems } = await openEditor((await startNodeRed(flows)).url);
    const dropped = await page.evaluate(
      (types) =>
        types
          .filter((type) => type !== 'ka-prior')
          .map((type) => {
            const defaults = Object.entries(RED.nodes.getType(type).defaults).map(
              ([name, { value }]) => [name, value],
            );
            RED.nodes.import([
              {
                ...Object.fromEntries(defaults),
                id: `new-${type}`,
                type,
                z: 'tab',
                x: 500,
                y: 100,
                wires: [[]],
              },
            ]);
            return `new-${type}`;
          }),
      NODE_TYPES,
    );
    await page.evaluate('RED.nodes.dirty(false)');
    const before = await exported(page);
    for (const id of [...NODE_TYPES, ...dropped, 'ka-first-filter', 'ka-first-plant']) {
      const tray = await openForm(page, id);
      assert.equal(await tray.locator('.ka-problem').isVisible(), false, id);
      if (NODE_TYPES.includes(id)) await screenshot(tray, `form-${id}`);
      await pressDone(page);
      assert.equal(await exported(page), before, id);
    }
    for (const type of NODE_TYPES)
      assert.match(await page.evaluate((name) => RED.nodes.getNodeHelp(name), type), /<h3>Details/);
    assert.deepEqual(problems, []);
  });

  it('takes a prior in plain words or pasted, draws it, and names what is wrong', async () => {
    const flows = [
      TAB,
      { id: 'p', type: 'ka-prior' },
      { id: 'f', type: 'ka-lms', z: 'tab', prior: 'p', x: 200, y: 100, wires: [[]] },
    ];
    const { page, problems } = await openEditor((await startNodeRed(flows)).url);
    const tray = await openForm(page, 'p');
    const fill = async (values) => {
      for (const [label, value] of Object.entries(values))
        await tray.getByLabel(label, { exact: true }).fill(value);
    };
    await fill({ about: '2', 'give or take': '0,5' });
    await tray.getByText('between 1.5 and 2.5').waitFor();
    await fill({ Variance: '-1' });
    await tray.getByText('Variance is -1; expected a variance').waitFor();
    await fill({
      Mean: JSON.stringify({
        prior: {
          kind: 'full',
          mean: [1, 2],
          covariance: [
            [1, 0],
            [0, 1],
          ],
        },
      }),
    });
    await fill({ Covariance: 'np.array([[1, 2], [2, 1]])' });
    await tray.getByText('not positive semidefinite').waitFor();

    await tray.getByLabel('What you know about').selectOption('response');
    await fill({ gain: '0.7', 'time constant': '3', percentage: '30', 'sample period': '10' });
    await tray.getByText('2 taps and a delay of 0, and set past outputs to 1').waitFor();
    await tray.getByLabel('Model').selectOption('taps');
    await screenshot(tray, 'form-ka-prior-response');
    assert.equal(await tray.locator('.ka-plot circle').count(), 91);
    await tray.getByLabel('Model').selectOption('feedback');
    await pressDone(page);
    const pole = Math.exp(-10 / 180);
    assertClose(
      (await page.evaluate('RED.nodes.node("p").mean')).split(',').map(Number),
      [0, 0.7 * (1 - pole), pole],
      1e-6,
    );

    const filterTray = await openForm(page, 'f');
    await filterTray.getByText('it covers 3 coefficients, and the model has 5').waitFor();
    await filterTray.getByLabel('Taps').fill('2');
    await filterTray.getByLabel('Past outputs').fill('1');
    await filterTray.getByText('y[k] = c₀·x[k] + c₁·x[k−1] + c₂·y[k−1] + c₃').waitFor();
    assert.equal(await filterTray.locator('.ka-problem').isVisible(), false);
    assert.deepEqual(problems, []);
  });

  it('lists a running filter’s streams as text, and resets one', async () => {
    const red = await startNodeRed(
      served([TAB, { id: 'f', type: 'ka-lms', z: 'tab', signals: [{ taps: 1 }] }]),
    );
    const markup = '<img src=x onerror="throw 1">';
    const learn = (topic) => red.post('/f', { topic, payload: { x: [1, 2, 3], y: [2, 4, 6] } });
    for (const topic of ['__proto__', markup]) await learn(topic);
    const { page, problems } = await openEditor(red.url);
    await page.locator('.red-ui-flow-node-status-label', { hasText: '<img src=x' }).waitFor();
    const tray = await openForm(page, 'f');
    await tray.getByText('Running, with 2 streams').waitFor();
    await screenshot(tray, 'form-ka-lms-running');
    await tray.locator('tr', { hasText: markup }).getByRole('button').click();
    await tray.getByText('Running, with 1 stream').waitFor();
    assert.deepEqual(
      [(await learn('__proto__')).count, (await learn(markup)).count, problems],
      [6, 3, []],
    );
  });

  it('imports every example from its menu, side by side, valid and without a clash', async () => {
    const { page, problems } = await openEditor((await startNodeRed([TAB])).url);
    for (const [i, name] of EXAMPLES.entries()) {
      await page.evaluate('RED.actions.invoke("core:show-examples-import-dialog")');
      const dialog = page.locator('#red-ui-clipboard-dialog-import-tab-examples');
      const item = dialog.getByText(name, { exact: true });
      await dialog.getByText('@ka-lms/node-red').waitFor();
      if (!(await item.isVisible())) await dialog.getByText('@ka-lms/node-red').click();
      await item.click();
      await page.locator('#red-ui-clipboard-dialog-ok').click();
      await until(async () => (await page.evaluate('RED.workspaces.count()')) === i + 2, 10_000);
      await page.evaluate(
        'RED.workspaces.show(RED.nodes.getWorkspaceOrder().at(-1)); $("#red-ui-notifications").hide()',
      );
      await page.waitForTimeout(500);
      await screenshot(page.locator('#red-ui-workspace'), `example-${name.slice(0, 2)}`);
    }
    const nodes = JSON.parse(await exported(page));
    assert.equal(nodes.filter(({ type }) => type === 'ui-base').length, 1);
    const invalid = await page.evaluate(
      (ids) => ids.filter((id) => RED.nodes.node(id)?.valid === false),
      nodes.map(({ id }) => id),
    );
    assert.deepEqual([invalid, problems], [[], []]);
  });
});
