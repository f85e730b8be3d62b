// The leading card: whether the campaign pays, against its control group.
import { lineChart } from './charts.js';
import { $, element, setText, terms } from './dom.js';
import { count, number, percent, signed } from './format.js';

let chart = null;

function verdict({ settings: { control, compensation } }, lift, amount) {
  const { estimate, low, high } = lift.netMicros;
  const afterPayments = compensation.pays ? 'After payments, each' : 'Each';
  if (!control && estimate === null) return ['muted', 'Nobody can tell yet', 'There is no control group to compare with.'];
  if (estimate === null && control.share === 1) {
    return ['muted', 'Only watching', 'Everyone gets the baseline, and Nudge learns from it. To go live, lower control.share and run nudge apply.'];
  }
  if (!lift.measured) return ['muted', 'Too early to tell', 'Each group needs rated decisions from at least ten customers.'];
  const range = `The true figure is very likely between ${amount(low)} and ${amount(high)}.`;
  return {
    GAIN: ['good', 'Yes, it pays', `${afterPayments} decision brings ${amount(estimate)} against the baseline. ${range}`],
    LOSS: ['bad', 'No, it loses', `${afterPayments} decision brings ${amount(estimate)} against the baseline. ${range}`],
    UNCLEAR: ['warn', 'Not clear yet', `${afterPayments} decision brings between ${amount(low)} and ${amount(high)} against the baseline. More traffic narrows that.`],
  }[lift.verdict];
}

/** The first intervals are so wide that they would flatten the rest, so the later half sets the scale. */
function laterRange({ data: [, , lows = [], highs = []] }) {
  const later = (ends) => ends.slice(Math.floor(ends.length / 2));
  const [min, max] = [Math.min(0, ...later(lows)), Math.max(0, ...later(highs))];
  const margin = (max - min) / 4 || 1;
  return [min - margin, max + margin];
}

export function showLift(campaign, lift, history) {
  const { control, compensation: { currency } } = campaign.settings;
  const amount = (micros) => signed(micros / 1e6, currency);
  const [tone, headline, sentence] = verdict(campaign, lift, amount);
  setText({ 'lift-verdict': headline, 'lift-words': sentence });
  $('lift-verdict').className = `figure ${tone}`;
  const hasGroups = control !== null || lift.compared > 0;
  $('no-control').hidden = hasGroups;
  const group = ({ decisions, meanReward }) => `mean reward ${number(meanReward)} over ${count(decisions)} decisions`;
  $('lift-figures').replaceChildren(...terms(hasGroups ? [
    ['Learning group', group(lift.learning)],
    [control ? `Control group, ${percent(control.share)}` : 'Control group, ended', group(lift.control)],
    ...(lift.measured ? [['Lift in reward', `${signed(lift.reward.estimate)} (${signed(lift.reward.low)} to ${signed(lift.reward.high)})`]] : []),
  ] : []));
  $('lift-warnings').replaceChildren(...(hasGroups ? lift.warnings : []).map((text) => element('p', { className: 'warn' }, text)));

  const points = lift.measured && history.length ? [...history, { at: Math.max(Date.now(), history.at(-1).at + 1), ...lift.netMicros }] : [];
  $('lift-chart').hidden = points.length === 0;
  if (points.length) {
    setText({ 'lift-title': `Net gain for each decision${currency ? `, ${currency}` : ''}, as it was known at each time` });
    chart ??= lineChart($('lift-line'), { height: 170, format: number, banded: true, range: laterRange });
    chart.draw([points.map((point) => point.at / 1000), ...['estimate', 'low', 'high'].map((key) => points.map((point) => point[key] / 1e6))]);
  }
}
