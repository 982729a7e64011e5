namespace Ng911.Psapd.Ivr;

/// <summary>Fits pocketsphinx's wideband dictation model to one word said over a telephone.</summary>
internal static class YesNoModel
{
    public const string Folder = "/usr/share/pocketsphinx/model/en-us/en-us";

    // The decoder always picks the nearest words, so whatever is not an answer needs somewhere nearer to land: the answers'
    // neighbours in sound, cries, and what callers say. "Guess", "snow" and "though" are left out: they took too many answers.
    private const string Vocabulary = """
        yes Y EH S, no N OW,
        yeah Y AE, yell Y EH L, yet Y EH T, less L EH S, let L EH T, left L EH F T, lift L IH F T, laugh L AE F, mess M EH S,
        chest CH EH S T, gas G AE S, us AH S, is IH Z, it's IH T S, says S EH Z,
        go G OW, so S OW, low L OW, row R OW, toe T OW, doe D OW, hoe HH OW, whoa W OW, joe JH OW, show SH OW, nope N OW P,
        nose N OW Z, now N AW, not N AA T, nine N AY N, none N AH N, new N UW, more M AO R, home HH OW M, hold HH OW L D,
        don't D OW N T, down D AW N, on AA N, off AO F, up AH P, all AO L, out AW T,
        oh OW, ow AW, ah AA, uh AH, huh HH AH,
        hello HH AH L OW, help HH EH L P, me M IY, mom M AA M, what W AH T, please P L IY Z, fire F AY ER, stop S T AA P,
        okay OW K EY
        """;

    // Any run of words, so that "oh no" is not forced into one. An answer starts behind the decoys, which win a close call.
    private const string Grammar = """
        FSG_BEGIN answer
        NUM_STATES 2
        START_STATE 0
        FINAL_STATE 1
        TRANSITION 0 1 0.5 yes
        TRANSITION 0 1 0.5 no
        TRANSITION 1 0 0.001
        """;

    // The model's features (its feat.params): 13 liftered cepstra of 25 mel bands, of which 20 lie below 4 kHz.
    private const int Cepstra = 13;
    private const int Lifter = 22;
    private const int Bands = 25;
    private const int TelephoneBands = 20;

    // A Hann-windowed sinc that cuts 16 kHz audio at 4 kHz.
    private static readonly double[] LowPass =
        [.. Enumerable.Range(-31, 63).Select(tap => (tap == 0 ? 1 : double.SinPi(tap / 2.0) / (Math.PI * tap / 2)) * Hann(tap))];

    /// <summary>Writes the files that the decoder reads, none of them audio, and returns its arguments for that folder.</summary>
    public static string[] WriteTo(string folder)
    {
        var words = Vocabulary.Split(',', StringSplitOptions.TrimEntries);
        var decoys = words.Select(word => word.Split(' ')[0]).Except(["yes", "no"]);
        return
        [
            "-hmm", Folder,
            "-dict", Write("dictionary", words),
            "-fsg", Write("grammar", [Grammar, .. decoys.Select(decoy => $"TRANSITION 0 1 1 {decoy}"), "FSG_END"]),
            "-mllr", Write("transform", TelephoneTransform()),

            // Utterance has already cut the word out, and it is too short to learn the noise from.
            "-remove_silence", "no", "-remove_noise", "no",

            // Cheap silence keeps decoys from being fitted to the quiet around a word.
            "-silprob", "0.1", "-bestpath", "no",
        ];

        string Write(string name, IEnumerable<string> lines)
        {
            File.WriteAllLines(Path.Combine(folder, name), lines);
            return Path.Combine(folder, name);
        }
    }

    /// <summary>
    /// Makes every codec sound alike: the telephone band, at one level, over a faint hiss. Features are logarithms, so without
    /// the hiss digital silence and the empty upper band would swing them wildly.
    /// </summary>
    public static short[] Condition(short[] word)
    {
        const double Peak = 10000;
        const int Hiss = 80;
        var filtered = new double[word.Length - LowPass.Length];
        for (var index = 0; index < filtered.Length; index++)
        {
            for (var tap = 0; tap < LowPass.Length; tap++)
            {
                filtered[index] += LowPass[tap] * word[index + tap];
            }
        }

        var gain = Peak / Math.Max(1, filtered.Max(Math.Abs));

        // Seeded, so that the same audio always gets the same answer.
        var random = new Random(0);
        return [.. filtered.Select(sample => (short)((gain * sample) + random.Next(-Hiss, Hiss + 1)))];
    }

    /// <summary>
    /// An MLLR transform that takes the upper bands out of the model, which otherwise waits for an "s" that no telephone carries
    /// and hears "yet". One class; then for the cepstra and each of their two derivatives a matrix, a bias and variance scales.
    /// </summary>
    private static IEnumerable<string> TelephoneTransform()
    {
        var cepstra = Enumerable.Range(0, Cepstra);
        string[] stream =
        [
            $"{Cepstra}",
            .. cepstra.Select(row => Line(cepstra.Select(column => Share(row, column)))),
            Line(Enumerable.Repeat(0.0, Cepstra)),
            Line(Enumerable.Repeat(1.0, Cepstra)),
        ];
        return ["1", "3", .. stream, .. stream, .. stream];

        static string Line(IEnumerable<double> values) =>
            string.Join(' ', values.Select(value => FormattableString.Invariant($"{value:F6}")));
    }

    /// <summary>From cepstra back to bands, and from the telephone's bands alone to cepstra again.</summary>
    private static double Share(int row, int column) =>
        Enumerable.Range(0, TelephoneBands).Sum(band => Cosine(row, band) * Cosine(column, band)) * Lift(row) / Lift(column);

    private static double Cosine(int cepstrum, int band) =>
        Math.Sqrt((cepstrum == 0 ? 1.0 : 2.0) / Bands) * double.CosPi(cepstrum * (band + 0.5) / Bands);

    private static double Lift(int cepstrum) => 1 + (Lifter / 2.0 * double.SinPi((double)cepstrum / Lifter));

    private static double Hann(int tap) => (1 + double.CosPi(tap / 32.0)) / 2;
}
