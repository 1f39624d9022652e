// Excel workbooks, as a site's list of redirects and as the list that `verify` tests.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import writeExcelFile from 'write-excel-file/node'
import { preroute, siteMaker } from '../../support/command.js'

const site = siteMaker()
const HEADER = ['Old URL', 'New URL']
const PAGES = { 'index.html': '', 'new.html': '' }

/** Writes `{ name: rows }` as an .xlsx file. */
const workbook = (sheets) =>
  writeExcelFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer()

const PLAIN = await workbook({ Pages: [HEADER, ['/old', '/new']] })

/** Returns the plain workbook with its sheet's XML edited, as only other programs would write it. */
function editSheet(edit) {
  const parts = unzipSync(PLAIN)
  const name = 'xl/worksheets/sheet1.xml'
  return zipSync({ ...parts, [name]: strToU8(edit(strFromU8(parts[name]))) })
}
const withRows = (rows) => editSheet((xml) => xml.replace('</sheetData>', `${rows}</sheetData>`))
const textCell = (address, text) => `<c r="${address}" t="inlineStr"><is><t>${text}</t></is></c>`

/** The plain workbook with 129 MiB of padding. */
const OVERSIZED = Buffer.from(
  zipSync({ ...unzipSync(PLAIN), 'xl/a.xml': new Uint8Array(129 * 2 ** 20) }, { level: 1 }),
)

/** Returns the archive with a size of 100 bytes declared for its padding, in both its headers. */
function withFalseSize(archive) {
  const copy = Buffer.from(archive)
  const trueSize = Buffer.alloc(4)
  trueSize.writeUInt32LE(129 * 2 ** 20)
  for (const offset of [copy.indexOf(trueSize), copy.lastIndexOf(trueSize)])
    copy.writeUInt32LE(100, offset)
  return copy
}

const findingsIn = (result) =>
  result.json().map(({ sheet, line, kind }) => `${sheet}:${line} ${kind}`)

describe.concurrent('a workbook of redirects', () => {
  test('has every sheet read or named, and a finding has its sheet and row', async () => {
    const folder = site({
      ...PAGES,
      '~$redirects.xlsx': 'Jane',
      'redirects.xlsx': await workbook({
        Notes: [['Ask Jane'], ['Rows', 3]],
        Pages: [
          ['Migration, 2026'],
          [],
          ['Old\nURL', 'New URL', 'Status', 'Enabled', 'Note'],
          ['/a,"b', '/new', 302, true, 'two\nlines'],
          [],
          ['/off', '/nowhere', 301, false],
          ['/broken\naddress', '/new'],
          ['/dead', '/nowhere'],
        ],
        Blog: [HEADER, ['/post', '/nowhere']],
        Odd: [
          ['a', 'b', 'c'],
          ['/1', '/2', '/3'],
        ],
      }),
    })
    const { status, out } = await preroute(folder, 'check')
    expect(out).toContain('Rules: redirects.xlsx[Pages] (2 rules), redirects.xlsx[Blog] (1 rule)')
    expect(out).toContain('redirects.xlsx[Notes] is left out, because it has no paths or URLs')
    expect(out).toContain('Skipped redirects.xlsx[Odd], which could not be read')
    expect(out.match(/^\S+:\d+: [\w-]+/gm)).toEqual([
      'redirects.xlsx[Blog]:2: dead-target',
      'redirects.xlsx[Pages]:7: invalid-rule',
    ])
    // Two rows have the same dead target, so they are one finding.
    expect(out).toMatch(/\| redirects.xlsx\[Blog\]:2 .*\n.*\| redirects.xlsx\[Pages\]:8 /)
    expect(status).toBe(1)
    expect((await preroute(folder, ['explain', '/a,"b'])).out).toMatch(/302.*\/new/)
  })

  test('gives the saved results of formulas, and reports those that have none', async () => {
    const rows = [
      `<row r="3"><c r="A3" t="str"><f>"/x"</f><v>/x</v></c>${textCell('B3', '/x')}</row>`,
      '<row r="4"><c r="A4" t="e"><f>NA()</f><v>#N/A</v></c><c r="B4" t="e"><v>#REF!</v></c></row>',
      '<row r="5"><c r="A5"><f>A3</f><v></v></c><c r="B5"><f t="shared" si="0"/></c></row>',
      '<row r="6"><c r="A6" t="str"><f>""</f><v></v></c></row>',
      `<row r="7"><c r="A7" t="inlineStr"><is><r><t>/ri</t></r><r><t>ch</t></r></is></c>${textCell('B7', '/new')}</row>`,
      // A cell that is only formatted does not make the sheet large.
      '<row r="1048576"><c r="XFD1048576" s="0"/></row>',
    ]
    const folder = site({ 'list.xlsx': withRows(rows.join('')) })
    const findings = findingsIn(await preroute(folder, 'check list.xlsx --json'))
    expect(findings.filter((finding) => !finding.startsWith('Pages:3'))).toEqual([
      'Pages:4 invalid-rule',
      'Pages:5 invalid-rule',
    ])
    expect((await preroute(folder, 'explain /rich list.xlsx')).out).toMatch(/301.*\/new/)
  })

  test('may claim any size, and may have a sheet that is only a chart', async () => {
    const parts = unzipSync(await workbook({ Chart: [['x']], Pages: [HEADER, ['/old', '/new']] }))
    const edit = (name, text, replacement) => {
      expect(strFromU8(parts[name])).toContain(text)
      parts[name] = strToU8(strFromU8(parts[name]).replace(text, replacement))
    }
    edit('xl/_rels/workbook.xml.rels', '/worksheet"', '/chartsheet"')
    edit('xl/worksheets/sheet2.xml', '<sheetData', '<dimension ref="A1:XFD1048576"/><sheetData')
    const { out } = await preroute(site({ 'a.xlsx': zipSync(parts) }), 'check a.xlsx')
    expect(out).toContain('Rules: a.xlsx[Pages] (1 rule)\nPublished folder: none\n\n')
  })

  test('is built into the site as text, and is not published', async () => {
    const folder = site({ ...PAGES, 'redirects.xlsx': PLAIN, '~$redirects.xlsx': 'Jane' })
    expect((await preroute(folder, 'init --target node')).status).toBe(0)
    const { built, leftOut } = (await preroute(folder, 'build --json')).json()
    expect(built).toBe(true)
    expect(leftOut).toContainEqual({ path: '/redirects.xlsx', reason: 'rule files and configs' })
    expect(leftOut).toContainEqual({ path: '/~$redirects.xlsx', reason: 'hidden files' })
    expect(readFileSync(join(folder, '.preroute/site.js'), 'utf8')).toContain('/old')
  })

  test('stops the build if a sheet with addresses is not read', async () => {
    const folder = site({
      ...PAGES,
      'redirects.xlsx': await workbook({ Odd: [['/1', '/2', '/3']], Notes: [['Ask Jane']] }),
    })
    const { errors } = (await preroute(folder, 'build --json')).json()
    expect(errors).toMatchObject([{ kind: 'will-not-move', file: 'redirects.xlsx' }])
  })

  test('gives way to a CSV file of the same name', async () => {
    const { out, status } = await preroute(
      site({ 'redirects.xlsx': PLAIN, 'redirects.ods': '', 'redirects.csv': 'old,new\n/a,/b' }),
      'check',
    )
    expect(out).toContain('Rules: redirects.csv (1 rule)\n')
    expect(out).toContain('redirects.xlsx is left out, because redirects.csv has the same name')
    expect(status).toBe(0)
  })

  test.each(['deno', 'bun'])('is read on %s', async (runtime) => {
    const { out } = await preroute(site({ 'redirects.xlsx': PLAIN }), 'check', { runtime })
    expect(out).toContain('redirects.xlsx[Pages] (1 rule)')
  })

  const COMPOUND_FILE = Buffer.from('d0cf11e0a1b11ae1', 'hex')
  test.each([
    ['old .xls format', 'redirects.xls', COMPOUND_FILE],
    ['has a password', 'redirects.xlsx', COMPOUND_FILE],
    ['an .ods or .xlsb file', 'redirects.ods', zipSync({ 'content.xml': strToU8('<a/>') })],
    ['not an Excel workbook', 'redirects.xlsx', 'old,new\n/a,/b'],
    ['is damaged', 'redirects.xlsx', PLAIN.subarray(0, 1000)],
    ['is damaged', 'redirects.xlsx', editSheet((xml) => xml.slice(0, xml.indexOf('<row r="2"')))],
    ['unpacks to over 128 MiB', 'redirects.xlsx', OVERSIZED],
    ['unpacks to over 128 MiB', 'redirects.xlsx', withFalseSize(OVERSIZED)],
    [
      'column XFD and row 9999',
      'redirects.xlsx',
      withRows(`<row r="9999">${textCell('XFD9999', 'x')}</row>`),
    ],
    ['row 2000000000', 'redirects.xlsx', withRows('<row r="2000000000"/>')],
  ])('is refused with "%s" and status 2 (case %#)', async (cause, name, bytes) => {
    const { status, err } = await preroute(site({ ...PAGES, [name]: bytes }), 'check')
    expect(err).toContain(`Cannot read ${name}: `)
    expect(err).toContain(cause)
    expect(status).toBe(2)
  })

  test('fails as PATH if no sheet is a list', async () => {
    const folder = site({ 'a.xlsx': await workbook({ Notes: [['Ask Jane']] }) })
    const { status, err } = await preroute(folder, 'check a.xlsx')
    expect([status, err]).toEqual([2, expect.stringContaining('has no sheet with a list')])
  })
})

test('verify reads every sheet of a workbook, also from standard input', async () => {
  const input = await workbook({
    Notes: [['Ask Jane']],
    Map: [HEADER, ['/old', '/new'], ['/', '/new']],
    Visits: [
      ['Page', 'Clicks'],
      ['/lost', 1200],
    ],
    Plain: [['/new'], ['/a,b']],
  })
  const folder = site({ ...PAGES, 'redirects.xlsx': PLAIN })
  const result = await preroute(folder, 'verify - --json', { input })
  const { misses, notes } = result.json()
  expect(misses.map(({ url }) => url.replace(/^\w+:\/\/[^/]+/, '')).sort()).toEqual([
    '/',
    '/a,b',
    '/lost',
  ])
  expect(notes).toEqual([
    'The sheet "Notes" has no URLs',
    'Read the sheet "Map"',
    'Read the sheet "Visits"',
    'Read the sheet "Plain"',
  ])
})

test('a workbook in the published folder is named as not read', async () => {
  const folder = site({
    'netlify.toml': '[build]\npublish = "public"',
    'public/redirects.xlsx': PLAIN,
  })
  expect((await preroute(folder, 'check')).out).toContain(
    'public/redirects.xlsx is published as a file',
  )
})

test("a workbook is not read beside the CSV of Vercel's bulk redirects that it was saved as", async () => {
  const folder = site({
    ...PAGES,
    'vercel.json': '{ "bulkRedirectsPath": "redirects.csv" }',
    'redirects.csv': 'source,destination\n/old,/new',
    'redirects.xlsx': PLAIN,
  })
  expect((await preroute(folder, 'explain /old')).out).toContain('307')
})
