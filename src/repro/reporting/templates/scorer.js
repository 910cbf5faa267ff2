// Sphinx's own weights, except that an exhibit outranks the pages that mention its number,
// and Figure 4 outranks Figure 2.4 in a search for it.
var Scorer = {
  objNameMatch: 11, objPartialMatch: 6, objPrio: {}, objPrioDefault: 30,
  title: 15, partialTitle: 7, term: 5, partialTerm: 2,
  score: ([, title, , , score]) => {
    const query = new URLSearchParams(location.search).get("q").trim().toLowerCase();
    return score + 50 * ` ${title.toLowerCase()}`.includes(` ${query} of `);
  },
};
