import { memoryFiles } from 'preroute/files'

/** Files that each hold their own path. */
export const selfNamed = (paths) => Object.fromEntries(paths.map((path) => [path, path]))

export const filesNamed = (...paths) => memoryFiles(selfNamed(paths))

/** The status, and the Location or else the body. */
export async function outcomeOf(answer) {
  const response = await answer
  return `${response.status} ${response.headers.get('location') ?? (await response.text())}`.trim()
}
