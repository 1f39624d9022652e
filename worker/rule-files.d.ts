declare module '*/_headers' {
  const text: string
  export default text
}

declare module '*/_redirects' {
  const text: string
  export default text
}
