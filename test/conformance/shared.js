import { readFileSync } from 'node:fs'
import { root } from '../../scripts/tools.js'

export const sharedText = (path) => readFileSync(`${root}../shared/${path}`, 'utf8')
export const casesIn = (name) => JSON.parse(sharedText(`cases/${name}.json`))
