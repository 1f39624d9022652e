import { href } from 'preroute'
import { html, type Markup } from 'preroute/respond'
import type { Note } from './notes.ts'

const page = (title: string, body: Markup): Markup => html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="/logo.svg">
<link rel="stylesheet" href="/style.css">
<title>${title}</title>
<nav><a href="/">Notes</a> <a href="/docs/">Docs</a> <a href="/about">About</a></nav>
<h1>${title}</h1>
${body}
</html>`

const noteItem = ({ id, text }: Note): Markup => html`<li>
  <form method="post" action="${href('/notes/:id', { id })}">
    <input type="hidden" name="_method" value="DELETE">
    <span>${text}</span> <button>Delete</button>
  </form>
</li>`

export const notesPage = (notes: Note[]): Markup =>
  page(
    'Notes',
    html`<ul>${notes.map(noteItem)}</ul>
<form method="post" action="/notes">
  <label>New note <input name="text" required></label> <button>Add</button>
</form>
<p>Old addresses that still work:
  <a href="/about-us">/about-us</a>,
  <a href="/guide/forms">/guide/forms</a>,
  <a href="/api/v1/notes">/api/v1/notes</a> and
  <a href="/note.php?id=1">/note.php?id=1</a>.</p>`,
  )
