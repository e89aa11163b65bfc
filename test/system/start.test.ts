import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { freshCheckout } from '../support/checkout';
import { cleanUp, later, until } from '../support/node-red';

async function npmStart(cwd) {
  // In a group of its own, so that stopping it reaches Node-RED, as Ctrl-C would.
  const child = spawn('npm', ['start', '--', '--port', '0'], { cwd, detached: true });
  const closed = once(child, 'close');
  const stop = () => (
    child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGINT'),
    closed
  );
  later(stop);
  let log = '';
  child.stdout.on('data', (text) => (log += text));
  const [, editor, dashboard] = await until(
    () => /Editor: +(\S+)\s+Dashboard: +(\S+)/.exec(log),
    400_000,
  );
  return { editor, dashboard, stop, flows: async () => (await fetch(`${editor}flows`)).json() };
}

describe('npm start', function () {
  this.timeout(600_000);
  afterEach(cleanUp);

  it('runs the demo from a fresh clone, and keeps a user’s edits', async () => {
    const folder = freshCheckout();
    const first = await npmStart(folder);
    assert.match(first.editor, /^http:\/\/127\.0\.0\.1:\d+\/$/);
    assert.equal((await fetch(first.dashboard)).status, 200);
    const flows = await first.flows();
    assert.ok(flows.some(({ type }) => type === 'ka-lms'));
    const body = JSON.stringify([...flows, { id: 'mine', type: 'tab' }]);
    await fetch(`${first.editor}flows`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
    await first.stop();
    assert.ok((await (await npmStart(folder)).flows()).some(({ id }) => id === 'mine'));
    assert.equal(execFileSync('git', ['status', '--short'], { cwd: folder, encoding: 'utf8' }), '');
  });
});
