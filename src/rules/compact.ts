/**
 * The same text in one piece, and beside whatever is allocated next. Engines keep a string that was
 * cut or glued as pointers to others, and each pointer is a miss of the processor's cache.
 */
export const compactCopy = (text: string): string => text.split('').join('')
