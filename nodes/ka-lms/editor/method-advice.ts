import type { OpenForm } from '../../common/editor/open-form';

const ADVICE: Record<string, string> = {
  lms: 'Pick it for fast streams and large fleets. It needs a lively input or a good prior.',
  map: 'Pick it for few samples, slow inputs or past outputs, up to about 100 coefficients.',
  'fast-map': 'Pick it for hundreds of taps, where MAP is too slow and KA-LMS too rough.',
};

export function showMethodAdvice(form: OpenForm): void {
  const line = $('<div class="ka-hint">').appendTo(form.slot('advice'));
  form.watch(({ method }) => line.text(ADVICE[String(method)] ?? ''));
}
