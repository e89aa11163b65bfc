import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = process.env.KA_LMS_DATA ?? join(__dirname, '../../../shared/data');

/** The path of a file of other people's measurements. Skips the test where it is absent. */
export function measuredFile(test, name) {
  const path = join(FOLDER, name);
  if (!existsSync(path)) test.skip();
  return path;
}

/** The rows of a plain comma-separated file, with every cell as text. */
export function measuredRows(test, name) {
  const lines = readFileSync(measuredFile(test, name), 'utf8').trim().split(/\r?\n/);
  const [header, ...rows] = lines.map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(header.map((key, i) => [key, cells[i]])));
}
