// The part of papaparse that is used. Its published types would bring in those of Node and of the DOM.
declare module 'papaparse' {
  const papaparse: {
    parse(
      text: string,
      options: { delimiter: string; newline: string },
    ): { data: string[][]; errors: { code: string; row?: number }[] };
  };
  export default papaparse;
}
