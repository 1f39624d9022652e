// `.br` and `.gz` files beside the one that was asked for.
import type { Search } from './find.ts'
import type { Page } from './pages.ts'
import type { StoredFile } from './types.ts'

const CODINGS = [
  ['br', '.br'],
  ['gzip', '.gz'],
] as const

// Compressors and copies do not keep a file's time exactly.
const SAME_TIME = 2000

export interface Variant {
  file: StoredFile
  coding: string | undefined
  /** Another client could get another one. */
  varies: boolean
}

/** How much an `Accept-Encoding` wants a coding, from 0 to 1. */
function weightOf(coding: string, accepted: string): number {
  const weights = new Map<string, number>()
  for (const entry of accepted.toLowerCase().split(',')) {
    const [name = '', parameter = ''] = entry.split(';')
    const [, weight = '1'] = /^q=(.*)$/.exec(parameter.trim()) ?? []
    weights.set(name.trim(), Number(weight) || 0)
  }
  return weights.get(coding) ?? weights.get('*') ?? 0
}

export function* variantOf({ path, file }: Page, accepted: string): Search<Variant> {
  const best: Variant = { file, coding: undefined, varies: false }
  let bestWeight = 0
  for (const [coding, extension] of CODINGS) {
    const compressed = yield path + extension
    // One that is older was made before the file was edited.
    if (!compressed || (compressed.modified ?? Infinity) < (file.modified ?? 0) - SAME_TIME)
      continue
    best.varies = true
    const weight = weightOf(coding, accepted)
    if (weight <= bestWeight) continue
    bestWeight = weight
    best.file = compressed
    best.coding = coding
  }
  return best
}
