import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { cleanUp, startNodeRed } from '../support/node-red';
import { served } from '../support/served';

describe('the filter’s admin routes, under adminAuth', () => {
  afterEach(cleanUp);

  it('let a reader list streams, only a writer reset one, and a stranger do neither', async () => {
    // Node-RED's own hashing library.
    const password = createRequire(require.resolve('node-red'))('bcryptjs').hashSync('secret', 4);
    const users = [
      { username: 'reader', password, permissions: 'read' },
      { username: 'writer', password, permissions: '*' },
    ];
    const flows = served([
      { id: 'tab', type: 'tab' },
      { id: 'f', type: 'ka-lms', z: 'tab' },
    ]);
    const red = await startNodeRed(flows, {
      settings: { adminAuth: { type: 'credentials', users } },
    });
    await red.post('/f', { topic: 'a', payload: { x: 1, y: 1 } });

    const statuses = [];
    for (const { username, permissions: scope } of [{}, ...users]) {
      const login =
        username &&
        (await red.post('/auth/token', {
          client_id: 'node-red-admin',
          grant_type: 'password',
          scope,
          username,
          password: 'secret',
        }));
      const headers = {
        'content-type': 'application/json',
        ...(login && { authorization: `Bearer ${login.access_token}` }),
      };
      const listed = await fetch(`${red.url}/ka-lms/f/streams`, { headers });
      const reset = await fetch(`${red.url}/ka-lms/f/reset`, {
        method: 'POST',
        headers,
        body: '{"topic": "a"}',
      });
      statuses.push([listed.status, reset.status]);
    }
    assert.deepEqual(statuses, [
      [401, 401],
      [200, 401],
      [200, 204],
    ]);
  });
});
