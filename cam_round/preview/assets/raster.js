// Drawing into pixel buffers. Coordinates are pixels, and a pixel's centre is at whole numbers.
// A point is { x, y, z }, where z is a depth in the buffer's units. Buffers only ever grow.

/** A level cut from a to b. With `joined`, the disk at a is known to be cut already. */
export function cutLevel(depths, width, height, a, b, radius, joined) {
  const top = Math.max(Math.ceil(Math.min(a.y, b.y) - radius), 0);
  const bottom = Math.min(Math.floor(Math.max(a.y, b.y) + radius), height - 1);
  const depth = Math.round(b.z);
  for (let y = top; y <= bottom; y++) {
    findSpan(a, b, radius, y);
    const last = Math.min(Math.floor(span.high), width - 1);
    const skipFrom = joined ? Math.ceil(span.startLow) : Infinity;
    const skipTo = Math.floor(span.startHigh);
    for (let x = Math.max(Math.ceil(span.low), 0); x <= last; x++) {
      if (x >= skipFrom && x <= skipTo) x = skipTo;
      else if (depths[y * width + x] < depth) depths[y * width + x] = depth;
    }
  }
}

/** A ramp, a plunge, or a drill whose point is `tip` long. Each pixel gets its lowest moment. */
export function cutSloped(depths, width, height, a, b, radius, tip) {
  const top = Math.max(Math.ceil(Math.min(a.y, b.y) - radius), 0);
  const bottom = Math.min(Math.floor(Math.max(a.y, b.y) + radius), height - 1);
  const high = a.z < b.z ? a : b;
  const low = a.z < b.z ? b : a;
  const length = Math.hypot(low.x - high.x, low.y - high.y);
  const ux = length ? (low.x - high.x) / length : 1;
  const uy = length ? (low.y - high.y) / length : 0;
  const deepest = Math.round(low.z);
  for (let y = top; y <= bottom; y++) {
    findSpan(a, b, radius, y);
    const last = Math.min(Math.floor(span.high), width - 1);
    for (let x = Math.max(Math.ceil(span.low), 0); x <= last; x++) {
      if (depths[y * width + x] >= deepest) continue;
      const along = (x - high.x) * ux + (y - high.y) * uy;
      const across = (x - high.x) * uy - (y - high.y) * ux;
      const leaves = along + Math.sqrt(Math.max(radius * radius - across * across, 0));
      let depth = length && leaves < length ? high.z + ((low.z - high.z) * leaves) / length : low.z;
      if (tip) depth -= (tip * Math.hypot(x - low.x, y - low.y)) / radius;
      if (depths[y * width + x] < depth) depths[y * width + x] = Math.round(depth);
    }
  }
}

// Shared, since a new object for each row would take most of the time.
const span = { low: 0.5, high: 0.5, startLow: 0.5, startHigh: 0.5 };

/** Where a row crosses all that a disk sweeps from a to b, and where it crosses the disk at a. */
function findSpan(a, b, radius, y) {
  let low = Infinity;
  let high = -Infinity;
  const atStart = radius * radius - (y - a.y) * (y - a.y);
  if (atStart >= 0) {
    low = a.x - Math.sqrt(atStart);
    high = a.x + Math.sqrt(atStart);
  }
  span.startLow = low;
  span.startHigh = high;
  const atEnd = radius * radius - (y - b.y) * (y - b.y);
  if (atEnd >= 0) {
    low = Math.min(low, b.x - Math.sqrt(atEnd));
    high = Math.max(high, b.x + Math.sqrt(atEnd));
  }
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  if (dy !== 0) {
    const reach = radius / Math.sqrt(dx * dx + dy * dy);
    for (let side = -reach; side <= reach; side += 2 * reach) {
      const share = (y - a.y - side * dx) / dy;
      if (share >= 0 && share <= 1) {
        const x = a.x - side * dy + share * dx;
        low = Math.min(low, x);
        high = Math.max(high, x);
      }
    }
  }
  span.low = low;
  span.high = high;
}

/** A smooth line. A pixel holds 256 x its colour's rank + its cover, so high ranks show on top. */
export function drawLine(inks, width, height, a, b, rank, weight, dotted) {
  const steep = Math.abs(b.y - a.y) > Math.abs(b.x - a.x);
  const u0 = steep ? a.y : a.x;
  const u1 = steep ? b.y : b.x;
  if (u0 === u1) return;
  const v0 = steep ? a.x : a.y;
  const slope = ((steep ? b.x : b.y) - v0) / (u1 - u0);
  const reach = (weight * Math.sqrt(1 + slope * slope)) / 2 + 0.5;
  const last = Math.min(Math.floor(Math.max(u0, u1)), (steep ? height : width) - 1);
  for (let u = Math.max(Math.ceil(Math.min(u0, u1)), 0); u <= last; u++) {
    if (dotted && u % 8 > 3) continue;
    const middle = v0 + slope * (u - u0);
    const end = Math.min(Math.floor(middle + reach), (steep ? width : height) - 1);
    for (let v = Math.max(Math.ceil(middle - reach), 0); v <= end; v++) {
      const cover = Math.round(255 * Math.min(reach - Math.abs(v - middle), 1));
      const pixel = steep ? u * width + v : v * width + u;
      if (cover > 24 && inks[pixel] < 256 * rank + cover) inks[pixel] = 256 * rank + cover;
    }
  }
}
