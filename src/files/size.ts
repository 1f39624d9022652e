import type { StoredFile } from './types.ts'

/** Reads the file through if its source does not tell. */
export const sizeOf = (file: StoredFile): number | Promise<number> => file.size ?? count(file)

async function count(file: StoredFile): Promise<number> {
  const reader = new Response(await file.read()).body?.getReader()
  let size = 0
  for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
    size += read.value.length
  }
  return size
}
