// Served as files, because a strict content security policy forbids inline ones.

export const script = `
const { base, newest } = document.body.dataset

document.querySelector('#clear')?.addEventListener('click', async () => {
  await fetch(base, { method: 'DELETE' })
  location.assign(base)
})

async function refresh() {
  if (document.hidden) return
  try {
    const [first] = await (await fetch(base + '/messages.json')).json()
    if ((first?.id ?? '') !== newest) location.reload()
  } catch {
    // The server is restarting.
  }
}
setInterval(refresh, 2000)
document.addEventListener('visibilitychange', refresh)
`

export const styles = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --line: #e2e5ea; --text: #181b21;
  --muted: #596170; --accent: #3b4fd8; --chosen: #eceffe }
@media (prefers-color-scheme: dark) {
  :root { --page: #111318; --card: #191c23; --line: #2b303a; --text: #e9ebf0; --muted: #a0a8b6;
    --accent: #a0adff; --chosen: #232943 }
}
* { box-sizing: border-box; margin: 0 }
body { display: grid; grid-template: auto minmax(0, 1fr) / 21rem minmax(0, 1fr); height: 100dvh;
  background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif }
a { color: var(--accent) }

header { grid-column: 1 / -1; display: flex; flex-wrap: wrap; align-items: center; gap: .25rem .75rem;
  padding: .75rem 1.25rem; background: var(--card); border-bottom: 1px solid var(--line) }
h1 { font-size: 1.1rem }
header p { flex: 1; color: var(--muted); font-size: .875rem }
header a, button { padding: .3rem .8rem; border: 1px solid var(--line); border-radius: .5rem;
  background: none; color: inherit; font: inherit; font-size: .875rem; text-decoration: none; cursor: pointer }
header a:hover, button:hover, nav a:hover { background: var(--page) }

nav { overflow-y: auto; background: var(--card); border-right: 1px solid var(--line) }
nav a { display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 0 .75rem; padding: .7rem 1.25rem;
  border-bottom: 1px solid var(--line); color: inherit; text-decoration: none }
nav a[aria-current=true] { background: var(--chosen); box-shadow: inset 3px 0 var(--accent) }
nav strong, nav span, dd div { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
nav strong { font-weight: 600 }
nav span, time { color: var(--muted); font-size: .85rem }

main { display: flex; flex-direction: column; gap: .75rem; padding: 1.5rem; overflow-y: auto }
main.empty { grid-column: span 2; justify-content: center; text-align: center; gap: .25rem }
nav + main.empty { grid-column: auto }
.empty p, dt { color: var(--muted) }
h2 { font-size: 1.35rem; line-height: 1.3; overflow-wrap: anywhere }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: .15rem 1rem; font-size: .9rem }
.tabs { display: flex; gap: .25rem }
.tabs a { padding: .25rem .8rem; border-radius: .5rem; color: var(--muted); font-size: .875rem; text-decoration: none }
.tabs a[aria-current=true] { background: var(--chosen); color: var(--accent); font-weight: 600 }
iframe, pre { flex: 1 0 20rem; width: 100%; border: 1px solid var(--line); border-radius: .75rem }
iframe { background: #fff; color-scheme: light }
pre { padding: 1.5rem; background: var(--card); font: .9rem/1.6 ui-monospace, monospace;
  white-space: pre-wrap; overflow-wrap: anywhere }

@media (max-width: 45rem) {
  body { display: flex; flex-direction: column; height: auto; min-height: 100dvh }
  h1 { flex: 1 }
  header p { order: 1; flex-basis: 100% }
  nav { max-height: 13rem; border-right: 0 }
  main { flex: 1; padding: 1.25rem }
}
`
