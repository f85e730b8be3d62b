// What the owner controls: the pause button, the agents who cost most, and the record of changes.
import { post } from './api.js';
import { $, fillTable, setText } from './dom.js';
import { dateTime, money, percent } from './format.js';

let waiting = false;
let failure = null;

export function showPause({ campaign, paused }, mayChange, refresh) {
  const button = $('pause');
  button.hidden = !mayChange;
  if (waiting) return;
  if (failure?.campaign !== campaign) failure = null;
  setText({ pause: paused ? 'Resume' : 'Pause', 'pause-state': failure?.text ?? (paused ? 'Paused: no new offers are made. Open ones stand.' : '') });
  button.onclick = async () => {
    if (waiting) return;
    waiting = true;
    failure = null;
    setText({ 'pause-state': 'Waiting for every instance to confirm…' });
    try {
      await post(`v1/campaigns/${campaign}/${paused ? 'resume' : 'pause'}`);
    } catch (refusal) {
      failure = { campaign, text: `Not confirmed: ${refusal.message}.` };
    }
    waiting = false;
    refresh();
  };
}

export function showAgents({ settings, spentMicros }, agents) {
  const { currency, perAgentMicros } = settings.compensation;
  fillTable($('agents'), ['Agent', 'At least', perAgentMicros ? 'Of the cap' : 'Of all'], agents.map(({ agentId, promisedMicros }) => [
    agentId, money(promisedMicros, currency), percent(promisedMicros / Math.max(promisedMicros, perAgentMicros || spentMicros)),
  ]), 'Nobody has been promised anything in this period.');
}

export function showChanges(changes) {
  const describe = ({ setting, from, to }) => ({
    paused: to === 'true' ? 'Paused' : 'Resumed',
    reset: 'Learning was reset',
    campaign: to === 'removed' ? 'Removed' : 'Put in force',
  })[setting] ?? `${setting}: ${from ?? 'not set'} → ${to ?? 'not set'}`;
  fillTable($('changes'), ['Time', 'By', 'Change'], changes.slice(0, 8).map((change) => [dateTime(change.at), change.by, describe(change)]), 'None yet.');
}
