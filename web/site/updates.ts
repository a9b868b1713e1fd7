import { toast } from "./toasts";

/** Has the site kept for use offline. Where a browser allows no service worker, the page works without. */
export function keepOffline(): void {
  try {
    const { serviceWorker } = navigator;
    let isKept = serviceWorker.controller !== null;
    serviceWorker.addEventListener("controllerchange", () => {
      if (isKept) toast("A new version of Petrel is ready.", { action: { label: "Reload", run: () => { location.reload(); } } });
      isKept = true;
    });
    serviceWorker.register("service-worker.js").catch(() => undefined);
  } catch {
    // There is none without HTTPS, or where storage is forbidden.
  }
}
