/** The header may list other protocols too. */
export const asksForWebSocket = ({ headers }: Request): boolean =>
  /\bwebsocket\b/i.test(headers.get('upgrade') ?? '')
