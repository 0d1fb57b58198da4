using System;
using System.Linq;
using System.Reflection;

// An entry point that is inside try from its first instruction, with a filter, a finally, a switch and a loop.
static class Guarded
{
    static readonly int[] Scores = { 3, 1, 4, 1, 5, 9, 2, 6 };

    [STAThread]
    static int Main(string[] arguments)
    {
        try
        {
            for (int round = 0; round < 4; round++)
            {
                try
                {
                    switch (round)
                    {
                        case 0: throw new FormatException("filtered");
                        case 1: throw new FormatException("caught");
                        case 2: Console.WriteLine("score " + Scores.Sum()); break;
                        case 3: Console.WriteLine("arguments " + string.Join(" ", arguments)); break;
                    }
                }
                catch (FormatException error) when (round == 0)
                {
                    Console.WriteLine("filter: " + error.Message);
                }
                catch (Exception error)
                {
                    Console.WriteLine("catch: " + error.Message);
                }
            }
            Console.WriteLine("resource " + Assembly.GetExecutingAssembly().GetManifestResourceStream("level").Length);
            return 7;
        }
        finally
        {
            Console.WriteLine("finally");
        }
    }
}
