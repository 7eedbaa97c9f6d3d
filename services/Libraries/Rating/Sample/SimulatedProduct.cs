using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Sample;

/// <summary>A seeded portfolio of three covers, and the spec of a whole product on it. Its model is made up.</summary>
public static class SimulatedProduct
{
    public const string PoliciesFile = "simulated-product-policies.csv";
    public const string ClaimsFile = "simulated-product-claims.csv";
    public const string PostcodesFile = "simulated-postcodes.csv";
    public const int DefaultDrivers = 20_000;

    /// <summary>The spec as YAML. It reads its lookup tables from <see cref="PostcodesFile"/>.</summary>
    public static string Spec(string name) =>
        $$$"""
            # A whole product on a SIMULATED portfolio. No row describes a real person, and no postcode a real place.
            version: 2
            name: {{{name}}}
            currency: PLN
            policies: {file: {{{PoliciesFile}}}, id: policy, period: year, exposure: exposure}
            claims: {file: {{{ClaimsFile}}}, policy: policy, period: year, amount: amount, type: type}
            factors:
              # A customer gives a date of birth and a postcode, and the tariff works out the rest.
              driver_age:
                label: Driver's age
                years_between: [date_of_birth, start_date]
                bands: [25, 30, 45, 70]
                range: [17, 110]
              zone: {label: Zone, from: postcode, lookup: {file: {{{PostcodesFile}}}, key: postcode, value: zone}}
              district: {label: District, from: postcode, lookup: {file: {{{PostcodesFile}}}, key: postcode, value: district}}
              main_use: {label: Main use, labels: {private: Private, commuting: Commuting, business: Business}}
              power_hp: {label: Power in hp, bands: [90, 150], range: [10, 1000]}
              car_age: {label: Car's age, bands: [3, 10], advances: true, range: [0, 80]}
            covers:
              liability:
                label: Liability
                types: [liability]
                frequency: {family: negbin, factors: [driver_age, zone, main_use, power_hp]}
                severity: {family: gamma, factors: [power_hp]}
                tail: {threshold: 30000, limit: 5000000}
                credibility: {classes: [district]}
                bonus_malus: {scale: {levels: 9, penalty: 2, entry: 1}}   # The fit finds Norberg's relativities.
              own_damage:
                label: Own damage
                types: [collision, theft]
                held: has_own_damage
                frequency: {family: poisson, factors: [driver_age, zone, car_age]}
                severity: {family: gamma, factors: [car_age]}
                credibility: {classes: [district]}
                deductible: {options: [500, 1000, 2000], default: 500, net: true}
              windscreen:
                label: Windscreen
                types: [glass]
                held: has_windscreen
                frequency: {family: poisson, factors: [main_use]}
                severity: {family: gamma, factors: [car_age]}
            rules:
              - {name: Garage discount, when: {kept_in_a_garage: [yes]}, factor: 0.9, covers: [own_damage]}
              - name: Young driver of a powerful car
                when: {driver_age: {below: 25}, power_hp: {from: 150}}
                outcome: refer
                reason: The driver is under 25, and the car has 150 hp or more
              - name: Driving ban
                when: {banned_from_driving: [yes]}
                outcome: decline
                reason: The driver is banned from driving
            discretion: {min: -15%, max: 25%}                         # How far an underwriter may move a price.
            renewal: {previous: last_premium, min: -15%, max: 25%}    # How far a renewal may move from last year's.
            loadings: {safety: 0.05, fixed_expense: 40, variable_expense: 0.08, commission: 0.12, minimum_premium: 150}

            """;

    /// <summary>The spec with the rows of its lookup tables, as a server needs it.</summary>
    public static Spec SpecWithLookups(string name)
    {
        var spec = SpecReader.Parse(Spec(name));
        foreach (var lookup in spec.Factors.Select(factor => factor.Lookup).OfType<Lookup>())
        {
            foreach (var place in SimulatedPlace.All)
            {
                lookup.Keys.Add(place.Postcode);
                lookup.Values.Add(lookup.Value == "zone" ? place.Zone : place.District);
            }
        }

        return spec;
    }

    /// <summary>Writes the two files as CSV.</summary>
    public static void Write(Stream policies, Stream claims, int drivers = DefaultDrivers, int seed = 2013)
    {
        using var policyRows = new CsvWriter(policies);
        using var claimRows = new CsvWriter(claims);
        new ProductSimulator(policyRows, claimRows, seed).Write(drivers);
    }

    /// <summary>Writes each postcode's zone and district as CSV.</summary>
    public static void WritePostcodes(Stream file)
    {
        using var rows = new CsvWriter(file);
        Array.ForEach(["postcode", "zone", "district"], rows.Text);
        rows.EndRow();
        foreach (var place in SimulatedPlace.All)
        {
            Array.ForEach([place.Postcode, place.Zone, place.District], rows.Text);
            rows.EndRow();
        }
    }
}
