// Sphinx's own weights, except that an exhibit outranks the pages that mention its number.
var Scorer = {
  objNameMatch: 11, objPartialMatch: 6, objPrio: {}, objPrioDefault: 30,
  title: 15, partialTitle: 7, term: 5, partialTerm: 2,
};
