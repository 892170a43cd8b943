// Before the search starts, give each word of the query the accents that it has on the site.
// Then "mutacion" and "mutación" find the same pages and headings, and highlight the same words.
{
  const address = new URL(location);
  const query = address.searchParams.get("q");
  if (query) {
    const bare = query.toLowerCase().normalize("NFD").replace(/\p{Mark}/gu, "");
    const respelt = bare.replace(/\p{Letter}+/gu, (word) => SPELLINGS.get(word) ?? word);
    address.searchParams.set("q", respelt);
    history.replaceState(null, "", address);
  }
}
