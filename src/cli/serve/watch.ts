import { setTimeout as sleep } from 'node:timers/promises'
import { statsOf } from '../paths.ts'

const INTERVAL_MS = 200

function stampOf(path: string): string {
  const stats = statsOf(path)
  return `${stats?.ctimeMs} ${stats?.size}`
}

export const stampsOf = (paths: string[]): string => paths.map(stampOf).join()

/**
 * Settles when the files have changed and then stayed so for a moment. It polls, since editors
 * replace files, and each system tells of that in its own way.
 */
export async function changeOf(paths: string[], known: string): Promise<void> {
  for (let last = known; ; ) {
    await sleep(INTERVAL_MS)
    const now = stampsOf(paths)
    if (now !== known && now === last) return
    last = now
  }
}
