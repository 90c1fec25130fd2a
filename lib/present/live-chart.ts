import type { Chart } from "./chart.ts";
import { activeHost } from "./showing.ts";

const LIVE_MS = 1000;

/** A chart that appears once a run has taken a second, is redrawn as it goes, and is taken away at its end. */
export function liveChart(chartNow: () => Chart): { update(): void; close(): void } {
  const [host, id] = [activeHost(), crypto.randomUUID()];
  let [due, isShown] = [performance.now() + LIVE_MS, false];
  return {
    update() {
      const now = performance.now();
      if (!host || now < due) return;
      host[isShown ? "update" : "display"](
        { "application/vnd.vegalite.v5+json": chartNow().spec, "text/plain": "" },
        id,
      );
      isShown = true;
      due = now + Math.max(LIVE_MS, 30 * (performance.now() - now));
    },
    close: () => void (isShown && host!.update({ "text/plain": "" }, id)),
  };
}
