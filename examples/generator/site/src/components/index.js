export const home = () => "<h1>Home</h1>";
