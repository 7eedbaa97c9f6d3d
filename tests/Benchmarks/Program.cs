using System.Globalization;
using Ratebook.Benchmarks;

// dotnet run -c Release --project tests/Benchmarks [-- PART ...]
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (args is ["size-and-power"])
{
    SizeAndPower.Run();
    return 0;
}

if (args is ["residual-size-and-power"])
{
    ResidualSizeAndPower.Run();
    return 0;
}

if (args is ["classes"])
{
    await Classes.RunAsync();
    return 0;
}

// soak [FAULTS [SEED]]
if (args is ["soak", .. var numbers])
{
    var faults = numbers.Length > 0 ? int.Parse(numbers[0], CultureInfo.InvariantCulture) : Soak.DefaultFaults;
    var seed = numbers.Length > 1 ? int.Parse(numbers[1], CultureInfo.InvariantCulture) : 1;
    return await Soak.RunAsync(faults, seed) ? 0 : 1;
}

using var french = new French();
(string Name, Func<French, Task> Run)[] parts =
[
    ("fits", Fits.RunAsync),
    ("commands", Commands.RunAsync),
    ("server", Serving.RunAsync),
    ("products", Products.RunAsync),
    ("large", Large.RunAsync),
];
if (args.Except([.. parts.Select(part => part.Name), "r"]).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine(
        $"'{unknown}' is not a part. Choose from r, {string.Join(", ", parts.Select(part => part.Name))}; none means all."
    );
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {System.Runtime.InteropServices.RuntimeInformation.FrameworkDescription}\n\n| Work | Result |\n| --- | --- |"
);
if (args.Length == 0 || args.Contains("r"))
{
    await french.TimeRAsync();
}

foreach (var (name, run) in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
{
    await run(french);
}

return 0;
