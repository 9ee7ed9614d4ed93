using MathNet.Numerics.LinearAlgebra;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>A slope that follows a node's voltage behind a first-order lag.</summary>
internal sealed record LaggingLoad(int Node, double Siemens, double BandwidthHertz);

/// <summary>
/// A grid's circuit, linearised: dx/dt = A x + B u. The states are the filter currents, then the capacitor voltages, then
/// the line currents, each scaled to the root of its energy so that microhenries and millifarads stay comparable. Last
/// come the two RC filters of each unit whose sensors lag, and the voltage that each lagging load sees.
/// </summary>
internal sealed class LinearPlant
{
    private readonly Matrix<double> _augmented;

    /// <param name="filters">For each node. Of a node without a running unit, only the capacitor counts.</param>
    /// <param name="loadSiemens">For each node: the slope of all that follows the voltage at once.</param>
    /// <param name="lines">Between the nodes.</param>
    /// <param name="sensorLagsSeconds">For each running unit. These are the first nodes.</param>
    /// <param name="laggingLoads">The rest of the loads.</param>
    internal LinearPlant(
        IReadOnlyList<Filter> filters,
        IReadOnlyList<double> loadSiemens,
        IReadOnlyList<Line> lines,
        IReadOnlyList<double> sensorLagsSeconds,
        params IReadOnlyList<LaggingLoad> laggingLoads)
    {
        (int units, int nodes) = (sensorLagsSeconds.Count, filters.Count);
        int firstLine = units + nodes;
        int firstLoad = firstLine + lines.Count + (2 * sensorLagsSeconds.Count(seconds => seconds > 0));
        States = firstLoad + laggingLoads.Count;
        double[] farads = [.. filters.Select(filter => filter.CapacitanceFarads)];
        Matrix<double> inflowAmperes = Matrix<double>.Build.Dense(nodes, States);
        foreach ((int index, Line line) in lines.Index())
        {
            farads[line.From] += line.CapacitanceFarads / 2;
            farads[line.To] += line.CapacitanceFarads / 2;
            inflowAmperes[line.From, firstLine + index] = -1 / Math.Sqrt(line.InductanceHenries);
            inflowAmperes[line.To, firstLine + index] = 1 / Math.Sqrt(line.InductanceHenries);
        }

        foreach ((int index, LaggingLoad load) in laggingLoads.Index())
        {
            inflowAmperes[load.Node, firstLoad + index] = -load.Siemens / Math.Sqrt(farads[load.Node]);
        }

        Amperes = Matrix<double>.Build.Dense(units, States);
        Volts = Matrix<double>.Build.Dense(nodes, States);
        _augmented = Matrix<double>.Build.Dense(States + units, States + units);
        for (int unit = 0; unit < units; unit++)
        {
            inflowAmperes[unit, unit] = Amperes[unit, unit] = 1 / Math.Sqrt(filters[unit].InductanceHenries);
        }

        for (int node = 0; node < nodes; node++)
        {
            Vector<double> volts = filters[node].EsrOhms * inflowAmperes.Row(node);
            volts[units + node] += 1 / Math.Sqrt(farads[node]);
            volts /= 1 + (filters[node].EsrOhms * loadSiemens[node]);
            Volts.SetRow(node, volts);
            SetRow(units + node, (inflowAmperes.Row(node) - (loadSiemens[node] * volts)) / Math.Sqrt(farads[node]));
        }

        for (int unit = 0; unit < units; unit++)
        {
            double rootHenries = Math.Sqrt(filters[unit].InductanceHenries);
            SetRow(unit, -((filters[unit].ResistanceOhms * Amperes.Row(unit)) + Volts.Row(unit)) / rootHenries);
            _augmented[unit, States + unit] = 1 / rootHenries;
        }

        foreach ((int index, Line line) in lines.Index())
        {
            int row = firstLine + index;
            SetRow(row, (Volts.Row(line.From) - Volts.Row(line.To)) / Math.Sqrt(line.InductanceHenries));
            _augmented[row, row] -= line.ResistanceOhms / line.InductanceHenries;
        }

        foreach ((int index, LaggingLoad load) in laggingLoads.Index())
        {
            SetRow(firstLoad + index, Volts.Row(load.Node) * (2 * Math.PI * load.BandwidthHertz * Math.Sqrt(farads[load.Node])));
            _augmented[firstLoad + index, firstLoad + index] -= 2 * Math.PI * load.BandwidthHertz;
        }

        (SensedAmperes, SensedVolts) = (Amperes.Clone(), Volts.Clone());
        for (int unit = 0, row = firstLine + lines.Count; unit < units; unit++)
        {
            if (sensorLagsSeconds[unit] > 0)
            {
                AddLag(SensedAmperes, unit, row++, Math.Sqrt(filters[unit].InductanceHenries));
                AddLag(SensedVolts, unit, row++, Math.Sqrt(farads[unit]));
            }
        }

        void SetRow(int row, Vector<double> values) => _augmented.SetRow(row, 0, States, values);

        void AddLag(Matrix<double> sensor, int unit, int row, double scale)
        {
            SetRow(row, sensor.Row(unit) * (scale / sensorLagsSeconds[unit]));
            _augmented[row, row] = -1 / sensorLagsSeconds[unit];
            sensor.ClearRow(unit);
            sensor[unit, row] = 1 / scale;
        }
    }

    internal int States { get; }

    /// <summary>Maps the states to the filter currents.</summary>
    internal Matrix<double> Amperes { get; }

    /// <summary>Maps the states to the terminal voltages.</summary>
    internal Matrix<double> Volts { get; }

    /// <summary>As <see cref="Amperes"/>, but at the ADC.</summary>
    internal Matrix<double> SensedAmperes { get; }

    internal Matrix<double> SensedVolts { get; }

    /// <summary>[Φ Γ], which carries the states and the held outputs exactly over the given time.</summary>
    internal Matrix<double> Hold(double seconds) => Exponential(_augmented * seconds).SubMatrix(0, States, 0, _augmented.ColumnCount);

    /// <summary>Scaling and squaring on the (6, 6) Padé approximant; MathNet has no matrix exponential.</summary>
    internal static Matrix<double> Exponential(Matrix<double> matrix)
    {
        int squarings = Math.Max(0, (int)Math.Ceiling(Math.Log2(Math.Max(matrix.InfinityNorm(), 1e-9))) + 1);
        Matrix<double> scaled = matrix / Math.Pow(2, squarings);
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(matrix.RowCount);
        Matrix<double> second = scaled * scaled;
        Matrix<double> fourth = second * second;
        Matrix<double> even = identity + (second * (5.0 / 44)) + (fourth / 792) + (fourth * second / 665_280);
        Matrix<double> odd = scaled * ((identity / 2) + (second / 66) + (fourth / 15_840));
        Matrix<double> result = (even - odd).LU().Solve(even + odd);
        for (int squaring = 0; squaring < squarings; squaring++)
        {
            result *= result;
        }

        return result;
    }
}
