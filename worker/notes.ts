export interface Note {
  id: string
  text: string
}

export interface Notes {
  list(): Note[]
  find(id: string): Note | undefined
  add(text: string): Note
  remove(id: string): void
}

const MAX_NOTES = 100

/** Kept in memory, so every restart and every isolate begins with the same two. */
export function createNotes(): Notes {
  let notes: Note[] = [
    { id: '1', text: 'Old links keep working' },
    { id: '2', text: 'Forms can send DELETE' },
  ]
  let lastId = notes.length
  return {
    list: () => notes,
    find: (id) => notes.find((note) => note.id === id),
    add(text) {
      const note = { id: String(++lastId), text }
      notes = [...notes, note].slice(-MAX_NOTES)
      return note
    },
    remove(id) {
      notes = notes.filter((note) => note.id !== id)
    },
  }
}
