using System.Globalization;

namespace JoinGen.Samples.Web;

internal static class Game
{
    /// <summary>The whole game, written as for a console. The same answers must lead to the same prompts.</summary>
    public static async Task<Prompt> PlayAsync(Dialog visitor, int secret)
    {
        string answer = await visitor.AskAsync("Guess my number", "It is a whole number from 1 to 100.");
        for (int tries = 1; ; tries++)
        {
            int guess;
            while (!int.TryParse(answer, CultureInfo.InvariantCulture, out guess) || guess is < 1 or > 100)
            {
                answer = await visitor.AskAsync("Try again", $"“{answer}” is not a whole number from 1 to 100.");
            }

            if (guess == secret)
            {
                return new Prompt("Correct", $"You found {secret} with guess {tries}.", IsQuestion: false);
            }

            answer = guess < secret
                ? await visitor.AskAsync("Higher", $"Guess {tries}: {guess} is too low.")
                : await visitor.AskAsync("Lower", $"Guess {tries}: {guess} is too high.");
        }
    }
}
