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

/**
 * Cuts a ramp, a plunge, or any move of a tool whose end is not flat. Each pixel gets the greatest
 * depth that the tool reaches over it. `profile` is null for a flat end. Otherwise it lists the
 * [radius, height] corners of the tool's end from its axis outward, and must be convex.
 */
export function cutSloped(depths, width, height, a, b, radius, profile) {
  const top = Math.max(Math.ceil(Math.min(a.y, b.y) - radius), 0);
  const bottom = Math.min(Math.floor(Math.max(a.y, b.y) + radius), height - 1);
  const high = a.z < b.z ? a : b;
  const low = a.z < b.z ? b : a;
  const length = Math.hypot(low.x - high.x, low.y - high.y);
  const ux = length ? (low.x - high.x) / length : 1;
  const uy = length ? (low.y - high.y) / length : 0;
  const deepest = Math.round(low.z);
  const descent = length ? (low.z - high.z) / length : 0;
  for (let y = top; y <= bottom; y++) {
    findSpan(a, b, radius, y);
    const last = Math.min(Math.floor(span.high), width - 1);
    for (let x = Math.max(Math.ceil(span.low), 0); x <= last; x++) {
      if (depths[y * width + x] >= deepest) continue;
      const along = (x - high.x) * ux + (y - high.y) * uy;
      const across = (x - high.x) * uy - (y - high.y) * ux;
      const depth = profile
        ? low.z - shortfall(profile, along, Math.abs(across), length, descent)
        : low.z - descent * Math.max(length - along - halfChord(radius, across), 0);
      if (depths[y * width + x] < depth) depths[y * width + x] = Math.round(depth);
    }
  }
}

function halfChord(radius, across) {
  return Math.sqrt(Math.max(radius * radius - across * across, 0));
}

/** Returns how far above the low end of a move a shaped tool stays, over one point. */
function shortfall(profile, along, across, length, descent) {
  let least = Infinity;
  for (let corner = 1; corner < profile.length; corner++) {
    const inner = profile[corner - 1];
    const outer = profile[corner];
    // Each side of the profile is a cone. It is lowest over the point when it has gone so far past
    // that it rises there as fast as the move descends, or else when its rim leaves the point.
    const slope = (outer[1] - inner[1]) / (outer[0] - inner[0]);
    const balanced =
      slope > descent ? (across * descent) / Math.sqrt(slope ** 2 - descent ** 2) : Infinity;
    const past = Math.min(balanced, halfChord(outer[0], across));
    const at = Math.min(Math.max(along + past, 0), length);
    const rise = heightAt(profile, Math.hypot(at - along, across));
    least = Math.min(least, descent * (length - at) + rise);
  }
  return least;
}

/** Returns the height of a tool's end at a distance from its axis. */
function heightAt(profile, distance) {
  let corner = 1;
  while (corner < profile.length - 1 && profile[corner][0] < distance) corner++;
  const inner = profile[corner - 1];
  const outer = profile[corner];
  return inner[1] + ((outer[1] - inner[1]) * (distance - inner[0])) / (outer[0] - inner[0]);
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
