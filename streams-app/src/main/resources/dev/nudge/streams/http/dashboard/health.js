import { forecast } from './budget.js';
import { $, element, fillTable, setText, terms } from './dom.js';
import { count, dateTime, percent, sum, time } from './format.js';

/** The same thresholds as the alert rules. */
const LAG_LIMIT = 1000;
const RECENT = 600_000;
const DAY = 86_400_000;

export function showHealth(status, campaign, recent) {
  const lag = sum(Object.values(status.lag), (offsets) => offsets);
  const causes = Object.entries(status.deadLetters).filter(([, letters]) => letters);
  const instances = Object.entries(status.instances);
  const latest = status.recentDeadLetters[0];
  const left = campaign.budgetMicros ? 1 - campaign.spentMicros / campaign.budgetMicros : 1;
  const answers = sum(recent.buckets, (bucket) => bucket.rewarded + bucket.accepted + bucket.declined);
  const { runsOutIn, text: runsOut } = forecast(campaign, recent);
  const concerns = [
    status.problem && `This instance is not ready: ${status.problem}.`,
    campaign.partial && 'Some partitions do not answer.',
    lag > LAG_LIMIT && 'The pipeline is behind.',
    latest && recent.now - Date.parse(latest.timestamp) < RECENT && `A record was refused as ${latest.code} at ${time(latest.timestamp)}.`,
    campaign.paused && 'This campaign is paused.',
    runsOutIn === 0 && 'The budget has run out, so requests are answered unpaid.',
    runsOutIn > 0 && runsOutIn < DAY && `The budget runs out ${runsOut}.`,
    !(runsOutIn !== null && runsOutIn < DAY) && left < 0.1 && `${percent(left)} of the budget is left.`,
    !answers && sum(recent.buckets, (bucket) => bucket.expired) > 20 && 'Decisions expire, and no rewards come.',
  ].filter(Boolean);

  setText({
    verdict: concerns.length ? `${concerns.length} to look at` : 'All is well',
    lag: `${count(lag)} offsets`,
    'instance-count': count(instances.length),
    'dead-letter-count': count(sum(causes, ([, letters]) => letters)),
  });
  $('verdict').className = `figure ${concerns.length ? 'warn' : 'good'}`;
  $('concerns').replaceChildren(...(concerns.length ? concerns : ['The pipeline keeps up, and refuses nothing.']).map((text) => element('li', {}, text)));
  $('instances').replaceChildren(...terms(instances.map(([address, owned]) => [address, owned.length ? `partitions ${owned.join(', ')}` : 'no cells yet'])));
  $('lags').replaceChildren(...terms(Object.entries(status.lag).map(([topic, offsets]) => [topic, count(offsets)])));
  $('causes').replaceChildren(...terms(Object.entries(status.deadLetters).map(([code, letters]) => [code, count(letters)])));
  fillTable($('dead-letters'), ['Time', 'Cause', 'Whose', 'Message'], status.recentDeadLetters.slice(0, 6).map((letter) => [
    dateTime(letter.timestamp), letter.code, [letter.eventId ?? letter.decisionId, letter.agentId && `from ${letter.agentId}`].filter(Boolean).join(' ') || '–',
    element('div', {}, letter.message, element('code', { className: 'muted' }, `${letter.topic} ${letter.partition}@${letter.offset}: ${letter.value}`)),
  ]), 'None.');
}
