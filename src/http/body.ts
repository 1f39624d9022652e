/** What the headers say of the body's length. A body in chunks has none. */
export function declaredLength({ headers }: Request): number | undefined {
  const length = headers.get('content-length') ?? ''
  return /^\d+$/.test(length) && !headers.has('transfer-encoding') ? Number(length) : undefined
}

type Bytes = Uint8Array<ArrayBuffer>

export interface LazyBody {
  stream: ReadableStream<Bytes>
  /** Reads the rest into memory, where the stream's reader finds it. Never rejects. */
  readAhead(): Promise<void>
}

/** A body that leaves its source alone until it is read. workerd sends `expectedLength` with it. */
export function lazyBody(
  open: () => ReadableStream<Bytes> | null,
  expectedLength?: number,
): LazyBody {
  let reader: ReadableStreamDefaultReader<Bytes> | undefined
  let controller: ReadableStreamDefaultController<Bytes>
  let isOver = false

  async function readChunk(): Promise<void> {
    try {
      reader ??= open()?.getReader()
      const chunk = (await reader?.read())?.value
      if (isOver) return
      isOver = !chunk
      if (chunk) controller.enqueue(chunk)
      else controller.close()
    } catch (error) {
      isOver = true
      controller.error(error)
    }
  }

  // workerd allows one read at a time.
  let reading = Promise.resolve()
  const pull = (): Promise<void> => (reading = reading.then(readChunk))

  const source: UnderlyingDefaultSource<Bytes> & { expectedLength?: number } = {
    start: (it) => (controller = it),
    pull,
    cancel(): void {
      isOver = true
      reader?.cancel().catch(() => {})
    },
    expectedLength,
  }
  return {
    stream: new ReadableStream(source, { highWaterMark: 0 }),
    async readAhead(): Promise<void> {
      while (!isOver) await pull()
    },
  }
}
