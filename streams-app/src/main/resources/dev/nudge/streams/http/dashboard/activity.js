// The feed of compensation events, and the look-up of one decision.
import { get } from './api.js';
import { $, element, fillTable, terms } from './dom.js';
import { money, number, time, values } from './format.js';

let shown = null;

export function showFeed(campaign, events) {
  // Replacing the rows would take the button from under the keyboard.
  if (shown === campaign && ($('hold').checked || $('feed').contains(document.activeElement))) return;
  shown = campaign;
  fillTable($('feed'), ['Time', 'Status', 'Amount', 'Agent', 'Decision'], events.map((event) => [
    time(event.timestamp),
    element('span', { className: event.status }, event.status + (event.reason ? `, ${event.reason.toLowerCase()}` : '')),
    money(event.amountMicros, event.currency),
    event.agentId ?? '–',
    element('button', { className: 'id', title: event.decisionId, onclick: () => lookUp(event.decisionId) }, `…${event.decisionId.slice(-10)}`),
  ]), 'No offer has been made lately.');
}

async function lookUp(id) {
  const say = (text) => $('decision').replaceChildren(element('p', { className: 'empty' }, text));
  $('decision-id').value = id;
  $('decision-id').focus();
  say('Looking…');
  try {
    const rows = await story(id);
    if (rows.length) $('decision').replaceChildren(element('dl', {}, ...terms(rows)));
    else say('Nothing recent has this id. nudge tail --event ID tells the whole story of any request that the topics still hold.');
  } catch (failure) {
    say(failure.message);
  }
}

/** An eventId may look like a decisionId, so a refusal only means that it is none. */
const remembered = (id) => get(`internal/decisions/${id}`).catch((failure) => (failure.status === 400 ? null : Promise.reject(failure)));

async function story(id) {
  const byId = /^[\w-]{28}$/.test(id) && await remembered(id);
  if (byId) return steps(byId);
  const { recommendation, deadLetters } = await get(`internal/events?${new URLSearchParams({ eventId: id })}`);
  const decision = recommendation && (await remembered(recommendation.decisionId) ?? recommendation);
  return [...(decision ? steps(decision) : []), ...deadLetters.map((letter) => ['Refused', `${time(letter.timestamp)}, as ${letter.code}: ${letter.message}`])];
}

function steps(decision) {
  const arm = (point, item) => (item && values(point) ? `${item} (${values(point)})` : item ?? values(point));
  const unanswered = decision.outcome === 'DECLINED' ? 'declined' : 'none yet';
  const made = [
    ['Request', `${decision.eventId}${decision.agentId ? ` from ${decision.agentId}` : ''}, in ${decision.campaign}`],
    ['Id', decision.decisionId],
    ['Decided', `${new Date(decision.timestamp).toLocaleString()}, in cell ${decision.cell}${decision.group === 'CONTROL' ? ', for the control group' : ''}`],
    ['Recommended', `${arm(decision.arm, decision.item)}, estimate ${number(decision.estimate)}`],
    ['Greedy arm', `${arm(decision.greedyArm, decision.greedyItem)}, gap ${number(decision.gap)}`],
    ['Offer', money(decision.offerMicros, decision.currency) + (decision.limitedBy ? `, limited by ${decision.limitedBy}` : '')],
  ];
  if (!('accepted' in decision)) return [...made, ['Outcome', 'Its window has ended. nudge tail --event ID shows how.']];
  return [
    ...made.slice(0, 2),
    ['Context', values({ ...decision.features, ...decision.segments }) || 'none'],
    ...made.slice(2),
    ['Answer', decision.accepted ? `accepted, ${decision.reward === null ? 'not rated' : `rated ${number(decision.reward)}`}` : unanswered],
    ['Outcome', decision.outcome ?? `open until ${new Date(decision.expiresAt).toLocaleString()}`],
    ['Payment', decision.payment ? element('span', { className: decision.payment }, decision.payment) : 'none is due'],
  ];
}

$('look-up').onsubmit = (event) => {
  event.preventDefault();
  lookUp($('decision-id').value.trim());
};
