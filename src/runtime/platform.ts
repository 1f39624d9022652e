// Functions, so that a bundle which does not ask carries none of them.

export const isDeno = (): boolean => 'Deno' in globalThis
export const isBun = (): boolean => 'Bun' in globalThis
export const isWorkerd = (): boolean => 'WebSocketPair' in globalThis
export const isNode = (): boolean => !isDeno() && !isBun() && !isWorkerd()
