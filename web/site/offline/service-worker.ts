// Keeps one whole version of the site. A new version takes over only once all of it is here, and shows from the next load on.

declare const self: ServiceWorkerGlobalScope;
/** scripts/build.mjs gives the hash of the site, and its files. */
declare const VERSION: string;
declare const FILES: string[];

/** Other sites of the same origin share the caches. */
const PREFIX = `petrel ${self.registration.scope} `;
const CACHE = PREFIX + VERSION;

async function install(): Promise<void> {
  const fetched = await Promise.all(
    FILES.map(async (file) => {
      const response = await fetch(file, { cache: "no-cache" });
      if (!response.ok) throw new Error(`${file} is missing`);
      const body = await response.blob();
      if (file === "./" && !(await body.text()).includes(VERSION)) throw new Error("the host has the page of another version");
      // A copy is not marked as redirected, which a browser would refuse for a page.
      return { file, copy: new Response(body, { headers: { "Content-Type": response.headers.get("Content-Type") ?? "" } }) };
    }),
  );
  const cache = await caches.open(CACHE);
  await Promise.all(fetched.map(({ file, copy }) => cache.put(file, copy)));
  await self.skipWaiting();
}

/** The version before stays, since a tab that still runs it needs its script to restart the server. */
async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function answer(request: Request): Promise<Response> {
  const url = new URL(request.url);
  const key = url.origin + url.pathname;
  const own = await caches.match(key === `${self.registration.scope}index.html` ? "./" : key, { cacheName: CACHE });
  return own ?? (await caches.match(key)) ?? fetch(request);
}

self.addEventListener("install", (event) => { event.waitUntil(install()); });
self.addEventListener("activate", (event) => { event.waitUntil(activate()); });
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(answer(event.request));
});

export {};
