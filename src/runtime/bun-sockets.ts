/** What Bun's server wants as `websocket`. */
export interface BunSocketHandlers {
  open(socket: unknown): void
  message(socket: unknown, message: unknown): void
  close(socket: unknown, code: number, reason: string): void
}

const handlersOf = (socket: unknown): Partial<BunSocketHandlers> | undefined =>
  (socket as { data?: Partial<BunSocketHandlers> }).data

/** Bun has one set of handlers for a whole server. These hand on to those in a socket's `data`. */
export const bunSocketHandlers = (): BunSocketHandlers => ({
  open: (socket) => handlersOf(socket)?.open?.(socket),
  message: (socket, message) => handlersOf(socket)?.message?.(socket, message),
  close: (socket, code, reason) => handlersOf(socket)?.close?.(socket, code, reason),
})
