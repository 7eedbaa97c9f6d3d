using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Rating.Sample;

namespace Ratebook.Host.Commands.Fitting;

internal sealed class SampleCommand(Command command)
{
    private const int DefaultSeed = 2013;
    private const int MaxDrivers = 10_000_000;
    private const string SpecFile = "simulated.yaml";
    private const string RisksFile = "simulated-risks.csv";
    private const string Risks =
        "exposure,driver_age,area,region,make,power_hp,engine_cc,car_age,cover,customer,payment,owners,district,"
        + "history_years,history_claims\n"
        + "1,24,suburban,R07,M6,75,1200,4,liability,renewal,instalments,one,D01,2,0\n"
        + "1,52,rural,R01,M4,60,900,18,liability,renewal,single,several,D17,10,1\n"
        + "0.5,19,city,R05,M3,190,3000,2,package,new,instalments,one,D42,,\n";

    // The product has a folder of its own, so that a script still finds one file of policies beside the spec.
    private const string ProductFolder = "product";
    private const string ProductSpecFile = "simulated-product.yaml";
    private const string ProductRisksFile = "simulated-product-risks.csv";
    private const string ProductRisks =
        "exposure,start_date,date_of_birth,postcode,main_use,power_hp,car_age,bonus_malus_level,has_own_damage,"
        + "own_damage_deductible,has_windscreen,kept_in_a_garage,banned_from_driving,last_premium\n"
        + "1,2027-03-01,1981-06-15,14-200,commuting,110,4,0,yes,1000,yes,yes,no,\n"
        + "1,2027-03-01,1958-11-02,21-700,private,75,12,4,no,,no,no,no,600\n"
        + "1,2027-03-01,2005-01-20,10-500,private,190,2,,yes,2000,no,no,no,\n"
        + "1,2027-03-01,1990-09-09,27-100,business,130,6,,no,,yes,no,yes,\n";

    private readonly Argument<string> folderName = command.Argument("DIR", "A folder, which is made if needed.");
    private readonly Option<int?> drivers = command.Option<int?>(
        "--drivers",
        $"How many drivers. Default {SimulatedPortfolio.DefaultDrivers}, and {SimulatedProduct.DefaultDrivers} for the product.",
        "N"
    );
    private readonly Option<int?> seed = command.Option<int?>(
        "--seed",
        $"Another seed gives another portfolio. Default {DefaultSeed}.",
        "N"
    );

    public static Command Create()
    {
        var command = new Command(
            "sample",
            "Write the demo's simulated portfolios, their specs and a few risks, to learn from."
        );
        command.SetAction(new SampleCommand(command).Run);
        return command;
    }

    private void Run(ParseResult given)
    {
        var folder = given.GetRequiredValue(folderName);
        var count = given.GetValue(drivers) ?? SimulatedPortfolio.DefaultDrivers;
        InputException.Unless(
            count is >= 1 and <= MaxDrivers,
            $"--drivers must be from 1 to the limit of {MaxDrivers:N0}.",
            "drivers"
        );
        InputException.Unless(folder.Length > 0 && !File.Exists(folder), $"{Wording.Quoted(folder)} is not a folder.");

        var policiesPath = Path.Combine(folder, SimulatedPortfolio.PoliciesFile);
        var claimsPath = Path.Combine(folder, SimulatedPortfolio.ClaimsFile);
        var specPath = Path.Combine(folder, SpecFile);
        var risksPath = Path.Combine(folder, RisksFile);
        var productFolder = Path.Combine(folder, ProductFolder);
        var existing = Array.Find([policiesPath, claimsPath, specPath, risksPath, productFolder], Path.Exists);
        InputException.Unless(existing is null, $"{existing} exists, and is left as it is. Choose another folder.");

        Directory.CreateDirectory(folder);
        var chosenSeed = given.GetValue(seed) ?? DefaultSeed;
        WriteBoth(policiesPath, claimsPath, (policies, claims) =>
            SimulatedPortfolio.Write(policies, claims, count, chosenSeed)
        );
        File.WriteAllText(specPath, SimulatedPortfolio.Spec("simulated", withSex: false));
        File.WriteAllText(risksPath, Risks);

        Output.Line($"Wrote a simulated portfolio of {Wording.Count(count, "driver")}. Next:");
        Output.Line($"  ratebook fit {specPath} --out tariff.json");
        Output.Line($"  ratebook quote tariff.json {risksPath}");

        WriteProduct(productFolder, given.GetValue(drivers) ?? SimulatedProduct.DefaultDrivers, chosenSeed);
    }

    private static void WriteProduct(string folder, int drivers, int seed)
    {
        var specPath = Path.Combine(folder, ProductSpecFile);
        var risksPath = Path.Combine(folder, ProductRisksFile);
        Directory.CreateDirectory(folder);
        WriteBoth(
            Path.Combine(folder, SimulatedProduct.PoliciesFile),
            Path.Combine(folder, SimulatedProduct.ClaimsFile),
            (policies, claims) => SimulatedProduct.Write(policies, claims, drivers, seed)
        );
        OutFile.Write(Path.Combine(folder, SimulatedProduct.PostcodesFile), SimulatedProduct.WritePostcodes);
        File.WriteAllText(specPath, SimulatedProduct.Spec("simulated-product"));
        File.WriteAllText(risksPath, ProductRisks);

        Output.Line("Wrote another for a whole product, with three covers and rules:");
        Output.Line($"  ratebook fit {specPath} --out product.json");
        Output.Line($"  ratebook quote product.json {risksPath}");
    }

    // A simulation writes both files in one pass, so both are open at once.
    private static void WriteBoth(string policiesPath, string claimsPath, Action<Stream, Stream> simulate) =>
        OutFile.Write(policiesPath, policies => OutFile.Write(claimsPath, claims => simulate(policies, claims)));
}
