// Installs the dependencies where some are missing. Plain JavaScript, as it runs before there is
// anything to compile TypeScript with.
import { execSync } from 'node:child_process';

try {
  execSync('npm ls --include=dev', { stdio: 'ignore' });
} catch {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
}
