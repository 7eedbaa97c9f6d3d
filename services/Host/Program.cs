using System.Globalization;
using Ratebook.Host;

// Numbers on the command line and in its output mean the same in every locale.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
return await CommandLine.RunAsync(args);
