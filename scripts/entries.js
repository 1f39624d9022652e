import { readFileSync } from 'node:fs'
import { root } from './tools.js'

const jsonIn = (name) => JSON.parse(readFileSync(root + name, 'utf8'))
const { exports, imports } = jsonIn('deno.json')
const { peerDependencies } = jsonIn('package.json')

/** The source file of each export path. deno.json holds the one list. */
export const entries = exports

/** The packages that users install themselves, if they want the import path that needs one. */
export const peers = Object.keys(peerDependencies)

/** The packages that the build bundles. */
export const libraries = Object.keys(imports).filter((name) => !peers.includes(name))

export const nameOf = (path) => (path === '.' ? 'index' : path.slice(2))
