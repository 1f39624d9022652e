import { ROUTERS } from './sections.js'

const PANEL = 290
const LABELS = 78
const BARS = 140
const ROW = 26

const STYLE = `
  text { font: 13px system-ui, sans-serif; fill: #1d2025 }
  .title { font-weight: 600 } .page { fill: #fff } .peer { fill: #aab0ba } .ours { fill: #2753c9 }
  @media (prefers-color-scheme: dark) {
    text { fill: #e7e9ed } .page { fill: #131519 } .peer { fill: #5c6370 } .ours { fill: #8fb0ff }
  }`

function panel([runtime, , ...nanoseconds], index, top) {
  const bars = ROUTERS.map((name, i) => {
    const millions = 1000 / nanoseconds[i]
    const [y, width] = [66 + i * ROW, Math.round((BARS * millions) / top)]
    return `<text y="${y + 14}">${name}</text>
    <rect class="${i === 0 ? 'ours' : 'peer'}" x="${LABELS}" y="${y}" width="${width}" height="18" rx="2"/>
    <text x="${LABELS + width + 6}" y="${y + 14}">${millions.toFixed(2)}</text>`
  })
  return `<g transform="translate(${16 + index * PANEL})"><text class="title" y="56">${runtime}</text>${bars.join('')}</g>`
}

/** Draws rows of the dispatch table, on one scale. */
export function chart(rows) {
  const top = Math.max(...rows.map((row) => 1000 / Math.min(...row.slice(2, 2 + ROUTERS.length))))
  const title = `Millions of requests dispatched per second, table ${rows[0][1].replace(/[<&]/g, '')}`
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${rows.length * PANEL} 208" role="img">
<title>${title}</title><style>${STYLE}</style>
<rect class="page" width="100%" height="100%" rx="8"/><text x="16" y="26">${title}</text>
${rows.map((row, i) => panel(row, i, top)).join('\n')}
</svg>
`
}
