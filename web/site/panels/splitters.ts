import { preferences } from "../nets/storage";

const [LEAST, MOST, KEY_STEP] = [20, 80, 3];

/** Lets a separator of index.html be dragged, or moved by the arrow keys. It sets the CSS variable of its id, in percent. */
export function makeSplitter(handle: HTMLElement, area: HTMLElement): void {
  const isUpright = handle.ariaOrientation === "vertical";
  const move = (wanted: number): void => {
    const share = Math.min(MOST, Math.max(LEAST, wanted));
    handle.ariaValueNow = share.toFixed(1);
    area.style.setProperty(`--${handle.id}`, `${handle.ariaValueNow}%`);
  };
  const remember = (): void => void preferences.write(handle.id, handle.ariaValueNow);
  move(Number(preferences.read(handle.id)) || Number(handle.ariaValueNow));
  handle.onpointerdown = (event) => {
    event.preventDefault();
    handle.setPointerCapture(event.pointerId);
  };
  handle.onpointermove = ({ pointerId, clientX, clientY }) => {
    if (!handle.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = area.getBoundingClientRect();
    move(100 * (isUpright ? (clientX - left) / width : (clientY - top) / height));
  };
  handle.onpointerup = remember;
  handle.onkeydown = ({ key }) => {
    const direction = (isUpright ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"]).indexOf(key);
    if (direction < 0) return;
    move(Number(handle.ariaValueNow) + (direction === 0 ? -KEY_STEP : KEY_STEP));
    remember();
  };
}
