// A site whose pages have moved, with names that each rule format has to quote in its own way.

export const page = (title = '', body = '') => `<!doctype html><title>${title}</title>${body}`

/** Each old URL, with the file that it became. */
export const AWKWARD_MOVES = {
  '/a/my%20notes.html': 'notes/my notes.html',
  '/b/caf%C3%A9.html': 'menu/café.html',
  '/c/%22quoted%22.html': 'quotes/"quoted".html',
  "/d/it's.html": "words/it's.html",
  '/e/Help:Links.html': 'wiki/Help:Links.html',
  '/f/st*rry.html': 'sky/st*rry.html',
  '/g/(draft)+[plan].html': 'work/(draft)+[plan].html',
  '/h/=sum,total;all.html': 'sheets/=sum,total;all.html',
  '/i/100%25-wool.html': 'shop/100%-wool.html',
  '/j/why%3F%23because.html': 'faq/why?#because.html',
  '/k/rock&roll$.html': 'music/rock&roll$.html',
  '/l/%E6%97%A5%E6%9C%AC%E8%AA%9E.html': 'ja/日本語.html',
  '/m/:colon.html': 'marks/colon.html',
  '/n/pay$1.html': 'bills/pay$1.html',
  '/o/$%7BHOME%7D.html': 'vars/$\u{7b}HOME}.html',
  '/=1+1/formula.html': 'maths/formula.html',
  '/p/tracked.html?utm_source=news&x=1': 'campaign/tracked.html',
  '/old%20docs/one.html': 'new döcs/one.html',
  '/old%20docs/two/': 'new döcs/two/index.html',
  '/old%20docs/thr%20ee.html': 'new döcs/thr ee.html',
  '/Team.PHP': 'team/index.html',
  '/index.php': 'index.html',
}

/** Old URLs for which the suggestion is unsure. */
export const UNSURE_MOVES = {
  '/index.php?page=price+list': 'price-list/index.html',
  '/index.php?page=imprint&lang=de': 'imprint/index.html',
  '/contact-us.html': 'contact.html',
}

/** The site's files. Each has its own name as its text. */
export const MOVED_FILES = Object.fromEntries(
  Object.values({ ...AWKWARD_MOVES, ...UNSURE_MOVES }).map((file) => [`public/${file}`, file]),
)

/** Switches every unsure rule on, as a person would. */
export const enableUnsure = (text) =>
  text
    .replace(/^# (?=\/|\[\[|\w+ = |Redirect(?:Match)? 301|Rewrite|location )/gm, '')
    .replaceAll(',301,no,', ',301,yes,')
    .replace(/(?:, )?\{ "type": "host", "value": "unsure.invalid" \}/g, '')
