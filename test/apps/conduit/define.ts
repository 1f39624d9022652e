import { createFactory } from 'preroute'
import { store } from './store.ts'

export const root = createFactory()
export const withStore = root.state(() => ({ store }))
export const define = root.assuming(withStore)
