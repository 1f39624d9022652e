import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { bytesToText, decodeToBytes, escapeBytes, textToBytes } from '../../../src/url/bytes.ts'
import { forAll } from '../../support/random.js'

test('text becomes its UTF-8 bytes, and comes back', () =>
  forAll([fc.oneof(fc.string(), fc.string({ unit: 'binary' }))], (text) => {
    const bytes = textToBytes(text)
    expect(bytes).toBe(String.fromCharCode(...new TextEncoder().encode(text)))
    expect(bytesToText(bytes)).toBe(text)
    expect(decodeToBytes(encodeURIComponent(text))).toBe(bytes)
  }))

test('bytes that are not UTF-8 become U+FFFD, and a byte order mark stays', () => {
  expect(bytesToText('\xef\xbb\xbfa\xff')).toBe('\ufeffa\ufffd')
})

test('escapes are decoded once, and a stray % stays', () => {
  expect(decodeToBytes('/%2541%ff%zé%')).toBe('/%41\xff%z\xc3\xa9%')
})

test.each([/[^!-~]/, /[^!-~]/g, /[^!-~]+/g])('%s escapes every byte that it matches', (unsafe) => {
  expect(escapeBytes('a\n\xe9b%', unsafe, 'upper')).toBe('a%0A%E9b%')
  expect(escapeBytes('A\n\xe9B ', unsafe, 'lower')).toBe('A%0a%e9B%20')
  expect(escapeBytes('ab', unsafe, 'lower')).toBe('ab')
})
