import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

/** Rows of id, group and state. Slim Linux images have no `ps`, and macOS has no /proc. */
function processTable() {
  if (!existsSync('/proc/self/stat')) {
    const lines = execFileSync('ps', ['-A', '-o', 'pid=,pgid=,stat='], { encoding: 'utf8' }).trim().split('\n');
    return lines.map((line) => line.trim().split(/\s+/));
  }
  return readdirSync('/proc')
    .filter(Number)
    .flatMap((pid) => {
      try {
        const [state, , group] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
        return [[pid, group, state]];
      } catch {
        return [];
      }
    });
}

/** The living workers of a program, found by the process group that it leads. */
export function workersOf({ child }) {
  return processTable()
    .filter(([pid, group, state]) => +group === child.pid && +pid !== child.pid && !state.startsWith('Z'))
    .map(([pid]) => +pid);
}

/** A figure of a Linux process in bytes, such as `Pss` in `smaps_rollup` or `VmHWM` in `status`. */
export function memoryOf(pid, file, name) {
  return (
    1024 * Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(readFileSync(`/proc/${pid}/${file}`, 'utf8'))?.[1] ?? 0)
  );
}
