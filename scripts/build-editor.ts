import { build } from 'esbuild';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const PARTIALS = join('nodes', 'common', 'editor');

/** Assembles the one HTML file that Node-RED wants beside a node, with its icon and help. */
export async function buildEditor(type: string): Promise<void> {
  const source = join('nodes', type);
  const target = join('dist', source);
  const { outputFiles } = await build({
    entryPoints: [join(source, 'editor.ts')],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    loader: { '.css': 'text' },
    write: false,
  });
  const html = [
    `<script type="text/javascript">\n${outputFiles[0].text}</script>`,
    `<script type="text/html" data-template-name="${type}">\n${readHtml(source, 'form')}</script>`,
    `<script type="text/html" data-help-name="${type}">\n${readHtml(source, 'help')}</script>`,
  ];
  mkdirSync(join(target, 'icons'), { recursive: true });
  writeFileSync(join(target, `${type}.html`), html.join('\n'));
  const icon = join(source, 'icon.svg');
  if (existsSync(icon)) copyFileSync(icon, join(target, 'icons', `${type}.svg`));
}

/** Reads a page, with each `<!-- include name -->` replaced by that shared part. */
function readHtml(folder: string, name: string): string {
  const html = readFileSync(join(folder, `${name}.html`), 'utf8');
  return html.replace(/<!-- include ([\w-]+) -->/g, (_, part: string) => readHtml(PARTIALS, part));
}
