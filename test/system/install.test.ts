import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PROJECT } from '../../scripts/node-red-process';
import { assertClose } from '../support/close';
import { freshCheckout } from '../support/checkout';
import { cleanUp, scratchFolder, startNodeRed, tap, until } from '../support/node-red';

const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
  });

function install(spec) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{"private": true}');
  npm(folder, 'install', '--omit=dev', '--engine-strict', spec);
  return folder;
}

async function runFirstExample(folder) {
  const example = join(folder, 'node_modules/@ka-lms/node-red/examples/01 A first filter.json');
  const flows = tap(JSON.parse(readFileSync(example, 'utf8')), 'ka-first-filter');
  const red = await startNodeRed(flows, { folder, isLinked: false });
  await red.press('ka-first-go');
  const { payload } = await until(() => red.tapped('ka-first-filter')[0]);
  assertClose(payload.coefficients, [0.8, 0.5, 0.3, 0.15, 0.05, 0], 0.05);
}

describe('installed into an empty user folder', function () {
  this.timeout(600_000);
  afterEach(cleanUp);

  it('runs an example from the tarball, which holds only what users need', async () => {
    const target = scratchFolder();
    const checkout = freshCheckout();
    symlinkSync(join(PROJECT, 'node_modules'), join(checkout, 'node_modules'), 'junction');
    const [{ filename, files }] = JSON.parse(
      npm(checkout, 'pack', '--json', '--foreground-scripts=false', '--pack-destination', target),
    );
    const needed =
      /^(package\.json|README\.md|LICENSE|docs\/nats-server\.conf|examples\/.*|dist\/(src|nodes)\/.*\.(js|d\.ts|html|svg|wasm))$/;
    assert.deepEqual(
      files.map(({ path }) => path).filter((path) => !needed.test(path)),
      [],
    );
    const folder = install(join(target, filename));
    await runFirstExample(folder);

    const program = "import { kaLms } from '@ka-lms/node-red'; console.log(typeof kaLms())";
    const printed = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
      cwd: folder,
      encoding: 'utf8',
    });
    assert.equal(printed.trim(), 'function');
  });

  it('runs an example from a git URL', () =>
    runFirstExample(install(`git+${pathToFileURL(freshCheckout())}`)));
});
