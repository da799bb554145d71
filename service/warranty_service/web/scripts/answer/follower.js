// Keeps an answer in step with a question that changes faster than answers come.

/**
 * One call is out at a time, and the next asks only the newest question. So answers come in order, and a dragged
 * slider never queues up work.
 * @template Question
 * @param {(question: Question) => Promise<void>} answer It must not throw.
 * @param {(isBusy: boolean) => void} mark
 * @returns {(question: Question) => Promise<void>} Resolves once the newest question is answered.
 */
export function follower(answer, mark) {
  /** @type {Question | undefined} */
  let waiting;
  /** @type {Promise<void> | undefined} */
  let running;

  async function catchUp() {
    mark(true);
    while (waiting !== undefined) {
      const question = waiting;
      waiting = undefined;
      await answer(question);
    }
    running = undefined;
    mark(false);
  }
  return (question) => {
    waiting = question;
    running ??= catchUp();
    return running;
  };
}
