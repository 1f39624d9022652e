import { readFileSync } from 'node:fs'
import { root } from '../../scripts/tools.js'

export const sharedPath = (path) => `${root}../shared/${path}`
export const sharedText = (path) => readFileSync(sharedPath(path), 'utf8')
export const casesIn = (name) => JSON.parse(sharedText(`cases/${name}.json`))
