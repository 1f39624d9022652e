import process from 'node:process'

const WIDTH = 30
const INTERVAL_MS = 100

export interface Progress {
  /** `share` is undefined for a list of unknown length. */
  show(share: number | undefined, done: number, faults: number): void
  clear(): void
}

/** A bar on a terminal, and nothing elsewhere. */
export function createProgress(): Progress {
  const { stderr } = process
  const write = (text: string): void => {
    if (stderr.isTTY && process.env.TERM !== 'dumb')
      stderr.write(`\r${text.slice(0, (stderr.columns || 80) - 1)}\x1b[K`)
  }
  let last = -INTERVAL_MS
  return {
    show(share, done, faults): void {
      // No timer would get its turn while a site answers at once.
      if (performance.now() - last < INTERVAL_MS) return
      last = performance.now()
      const bar =
        share === undefined
          ? ''
          : `[${'#'.repeat(share * WIDTH).padEnd(WIDTH)}] ${Math.floor(share * 100)}%  `
      write(`${bar}${done.toLocaleString('en')} checked, ${faults.toLocaleString('en')} wrong`)
    },
    clear: () => write(''),
  }
}
