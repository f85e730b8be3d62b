// Where a campaign's budget is heading. The money card and the health card both say so, and must agree.
import { fromNow, sum } from './format.js';

const RATE_OVER = 300_000;

/** `runsOutIn` is in milliseconds: 0 if it has run out, and null if it will not in this period. */
export function forecast({ budgetMicros, spentMicros, paused, periodEndsAt, settings }, recent) {
  const buckets = recent.buckets.filter((bucket) => bucket.start >= recent.now - RATE_OVER);
  const perMilli = buckets.length
    ? Math.max(0, sum(buckets, (bucket) => bucket.newOffersMicros - bucket.voidMicros)) / (recent.now - buckets[0].start)
    : 0;
  const say = (text, runsOutIn = null) => ({ perMilli, text, runsOutIn });
  if (budgetMicros === null) return say('never');
  const left = budgetMicros - spentMicros;
  // The last few coins are spread over the partitions, and pay for no offer.
  if (left <= budgetMicros / 100) return say('it has', 0);
  if (paused) return say('not while paused');
  if (settings.compensation.pacing === 'even') return say('it is paced to last');
  if (perMilli === 0) return say('nothing is being spent');
  const millis = left / perMilli;
  if (periodEndsAt && recent.now + millis > Date.parse(periodEndsAt)) return say('not in this period');
  return say(fromNow(millis / 1000), millis);
}
